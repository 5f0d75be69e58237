import type { types as t } from '@babel/core';
import type { Syntax } from '@indirections/core';

function typeArgumentsOf(node: t.TSTypeReference): t.TSType[] {
  // Babel 8 renamed the field.
  const { typeArguments } = node as { typeArguments?: t.TSTypeParameterInstantiation };
  return (typeArguments ?? node.typeParameters)?.params ?? [];
}

export function readType(node: t.Node): Syntax.TypeShape {
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TSParenthesizedType':
      return readType(node.typeAnnotation);
    case 'TSTypeOperator':
      return node.operator === 'readonly' ? readType(node.typeAnnotation) : { kind: 'other' };
    case 'TSTypePredicate':
      return { kind: 'keyword', name: node.asserts ? 'void' : 'boolean' };
    case 'TSArrayType':
      return { kind: 'reference', name: 'Array', args: [] };
    case 'TSUnionType':
      return { kind: 'union', members: node.types.map(readType) };
    case 'TSTypeReference':
      return node.typeName.type === 'Identifier'
        ? { kind: 'reference', name: node.typeName.name, args: typeArgumentsOf(node).map(readType) }
        : { kind: 'other' };
    default: {
      const keyword = /^TS(\w+)Keyword$/.exec(node.type)?.[1];
      return keyword ? { kind: 'keyword', name: keyword.toLowerCase() } : { kind: 'other' };
    }
  }
}
