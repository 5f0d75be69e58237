// Reads the types of TypeScript and of Flow.
import type { types as t } from '@babel/core';
import type { Syntax } from '@indirections/core';

const OTHER: Syntax.TypeShape = { kind: 'other' };
const RECORD: Syntax.TypeShape = { kind: 'reference', name: 'Record', args: [] };

/** Babel 8 renamed these fields. */
type Renamed = Partial<Record<'typeArguments' | 'typeParameters', { params: t.Node[] } | null>> &
  Partial<Record<'returnType' | 'typeAnnotation', t.Node | null>>;

export const readAnnotation = (node: t.Node | null | undefined): Syntax.TypeShape | undefined =>
  node ? readType(node) : undefined;

function nameOf(node: t.Node): string {
  if (node.type === 'TSQualifiedName') return `${nameOf(node.left)}.${node.right.name}`;
  return node.type === 'Identifier' ? node.name : '';
}

function readReference(name: t.Node, { typeArguments, typeParameters }: Renamed): Syntax.TypeShape {
  const args = (typeArguments ?? typeParameters)?.params.map(readType) ?? [];
  return { kind: 'reference', name: nameOf(name), args };
}

function readSignature(node: t.Node): Syntax.TypeShape {
  const { returnType, typeAnnotation } = node as Renamed;
  return { kind: 'function', returns: readAnnotation(returnType ?? typeAnnotation) ?? OTHER };
}

function readLiteral(node: t.Node, sign = ''): Syntax.TypeShape {
  if (node.type === 'UnaryExpression') return readLiteral(node.argument, '-');
  if (node.type === 'BigIntLiteral')
    return { kind: 'literal', value: BigInt(node.value) * (sign ? -1n : 1n) };
  if (node.type === 'TemplateLiteral') {
    return node.quasis.length === 1
      ? { kind: 'literal', value: node.quasis[0]!.value.cooked! }
      : OTHER;
  }
  const { value } = node as t.NumericLiteral;
  return { kind: 'literal', value: sign ? -value : value };
}

function readMembers(members: t.Node[]): Syntax.TypeShape {
  if (members.some(({ type }) => type === 'TSIndexSignature')) return RECORD;
  const call = members.find(({ type }) => type === 'TSCallSignatureDeclaration');
  return call ? readSignature(call) : OTHER;
}

const isRequired = (node: t.Node): boolean =>
  node.type !== 'TSOptionalType' &&
  node.type !== 'TSRestType' &&
  !('optional' in node && node.optional);

export function readType(node: t.Node): Syntax.TypeShape {
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TypeAnnotation':
    case 'TSParenthesizedType':
      return readType(node.typeAnnotation);
    case 'TSNamedTupleMember':
      return readType(node.elementType);
    case 'TSTypeOperator':
      return node.operator === 'readonly' ? readType(node.typeAnnotation) : OTHER;
    case 'TSTypePredicate':
      return { kind: 'keyword', name: node.asserts ? 'void' : 'boolean' };
    case 'TSArrayType':
    case 'ArrayTypeAnnotation':
      return { kind: 'reference', name: 'Array', args: [] };
    case 'TSUnionType':
    case 'UnionTypeAnnotation':
      return { kind: 'union', members: node.types.map(readType) };
    case 'NullableTypeAnnotation':
    case 'NullLiteralTypeAnnotation':
      return { kind: 'keyword', name: 'null' };
    case 'TSTupleType':
      return { kind: 'tuple', members: node.elementTypes.filter(isRequired).map(readType) };
    case 'TupleTypeAnnotation':
      return { kind: 'tuple', members: node.types.map(readType) };
    case 'TSLiteralType':
      return readLiteral(node.literal);
    case 'StringLiteralTypeAnnotation':
    case 'NumberLiteralTypeAnnotation':
    case 'BooleanLiteralTypeAnnotation':
      return readLiteral(node);
    case 'TSFunctionType':
    case 'FunctionTypeAnnotation':
      return readSignature(node);
    case 'TSMappedType':
      return RECORD;
    case 'ObjectTypeAnnotation':
      return node.indexers?.length ? RECORD : OTHER;
    case 'TSTypeLiteral':
      return readMembers(node.members);
    case 'TSInterfaceDeclaration': {
      const [own, base] = [node.body.body, node.extends?.[0]];
      return own.length === 0 && base ? readReference(base.expression, base) : readMembers(own);
    }
    case 'TSTypeReference':
      return readReference(node.typeName, node);
    case 'GenericTypeAnnotation':
      return readReference(node.id, node);
    default: {
      const keyword = /^(?:TS)?(\w+?)(?:Keyword|Type|TypeAnnotation)$/.exec(node.type)?.[1];
      return keyword ? { kind: 'keyword', name: keyword.toLowerCase() } : OTHER;
    }
  }
}
