import type { Syntax } from '@indirections/core';
import { textOf, type Raw } from './raw';

export function readType(node: Raw): Syntax.TypeShape {
  switch (node.type) {
    case 'TsTypeAnnotation':
    case 'TsParenthesizedType':
      return readType(node.typeAnnotation!);
    case 'TsTypeOperator':
      return node.op === 'readonly' ? readType(node.typeAnnotation!) : { kind: 'other' };
    case 'TsKeywordType':
      return { kind: 'keyword', name: node.kind };
    case 'TsTypePredicate':
      return { kind: 'keyword', name: node.asserts ? 'void' : 'boolean' };
    case 'TsArrayType':
      return { kind: 'reference', name: 'Array', args: [] };
    case 'TsUnionType':
      return { kind: 'union', members: node.types.map(readType) };
    case 'TsTypeReference': {
      const args = node.typeParams?.params?.map(readType) ?? [];
      return { kind: 'reference', name: textOf(node.typeName), args };
    }
    default:
      return { kind: 'other' };
  }
}
