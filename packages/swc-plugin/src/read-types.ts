import type { Syntax } from '@indirections/core';
import { textIn, type Raw, type RawOf } from './raw';

const OTHER: Syntax.TypeShape = { kind: 'other' };
const RECORD: Syntax.TypeShape = { kind: 'reference', name: 'Record', args: [] };

const nameOf = (node: Raw): string =>
  node.type === 'TsQualifiedName'
    ? `${nameOf(node.left)}.${node.right.value}`
    : (textIn(node) ?? '');

export const readAnnotation = (node: Raw | undefined): Syntax.TypeShape | undefined =>
  node ? readType(node) : undefined;

function readLiteral({ literal }: RawOf<'TsLiteralType'>): Syntax.TypeShape {
  if (literal.type === 'TemplateLiteral') {
    const [only, ...more] = literal.quasis;
    return more.length === 0 ? { kind: 'literal', value: only!.cooked } : OTHER;
  }
  const isBig = literal.type === 'BigIntLiteral';
  const value = isBig ? BigInt(literal.raw.replace(/[_n]/g, '')) : literal.value;
  return { kind: 'literal', value };
}

function readMembers(members: Raw[]): Syntax.TypeShape {
  if (members.some(({ type }) => type === 'TsIndexSignature')) return RECORD;
  const call = members.find((member) => member.type === 'TsCallSignatureDeclaration');
  return call ? { kind: 'function', returns: readAnnotation(call.typeAnnotation) ?? OTHER } : OTHER;
}

function readReference(name: Raw, args?: { params: Raw[] }): Syntax.TypeShape {
  return { kind: 'reference', name: nameOf(name), args: args?.params.map(readType) ?? [] };
}

const isRequired = ({ ty, label }: RawOf<'TsTupleType'>['elemTypes'][number]): boolean =>
  !['TsOptionalType', 'TsRestType'].includes(ty.type) &&
  !label?.optional &&
  label?.type !== 'RestElement';

export function readType(node: Raw): Syntax.TypeShape {
  switch (node.type) {
    case 'TsTypeAnnotation':
    case 'TsParenthesizedType':
      return readType(node.typeAnnotation);
    case 'TsTypeOperator':
      return node.op === 'readonly' ? readType(node.typeAnnotation) : OTHER;
    case 'TsKeywordType':
      return { kind: 'keyword', name: node.kind };
    case 'TsThisType':
      return { kind: 'keyword', name: 'this' };
    case 'TsTypePredicate':
      return { kind: 'keyword', name: node.asserts ? 'void' : 'boolean' };
    case 'TsArrayType':
      return { kind: 'reference', name: 'Array', args: [] };
    case 'TsUnionType':
      return { kind: 'union', members: node.types.map(readType) };
    case 'TsTupleType':
      return {
        kind: 'tuple',
        members: node.elemTypes.filter(isRequired).map(({ ty }) => readType(ty)),
      };
    case 'TsLiteralType':
      return readLiteral(node);
    case 'TsFunctionType':
      return { kind: 'function', returns: readType(node.typeAnnotation) };
    case 'TsMappedType':
      return RECORD;
    case 'TsTypeLiteral':
      return readMembers(node.members);
    case 'TsInterfaceDeclaration': {
      const [own, base] = [node.body.body, node.extends[0]];
      return own.length === 0 && base
        ? readReference(base.expression, base.typeArguments)
        : readMembers(own);
    }
    case 'TsTypeReference':
      return readReference(node.typeName, node.typeParams);
    default:
      return OTHER;
  }
}
