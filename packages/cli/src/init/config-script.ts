// Finds the object in a config file that is code, where it is plain enough to add to.
import { attempt } from '@indirections/runtime/reflect';
import { parse, textOf, type Raw } from '@indirections/swc-plugin/internal';

export interface ConfigObject {
  /** The offset just inside its opening brace. */
  inside: number;
  /** For each key, the offset just inside its value, where that is an array literal. */
  keys: Map<string, number | undefined>;
  isEsModule: boolean;
}

function objectIn(node: Raw | undefined, statements: Raw[]): Raw | undefined {
  if (node?.type === 'ObjectExpression' || !node) return node;
  if (node.type === 'CallExpression') {
    return node.callee.value === 'defineConfig'
      ? objectIn(node.arguments?.[0]?.expression, statements)
      : undefined;
  }
  if (node.type !== 'Identifier') return objectIn(node.expression, statements);
  const declarators = statements.flatMap(({ declarations }) => declarations ?? []);
  return objectIn(declarators.find(({ id }) => id.value === node.value)?.init, []);
}

export function findConfigObject(source: string, filename: string): ConfigObject | undefined {
  const parsed = attempt(() => parse(source, filename));
  if (!parsed) return undefined;
  const { statements, offsetOf } = parsed;
  const exported = statements.find(({ type }) => type === 'ExportDefaultExpression');
  const assigned = statements.filter(({ expression }) => {
    const target = expression?.left;
    return target?.object?.value === 'module' && target.property.value === 'exports';
  });
  const object = objectIn(exported?.expression ?? assigned.at(-1)?.expression.right, statements);
  // A spread or a computed key may set anything.
  if (!object?.properties.every(({ key }) => typeof key?.value === 'string')) return undefined;
  const insideOf = (node: Raw): number => offsetOf(node.span.start) + 1;
  const keys = object.properties.map(({ key, value }) => {
    const list = value as Raw | undefined;
    return [textOf(key), list?.type === 'ArrayExpression' ? insideOf(list) : undefined] as const;
  });
  return { inside: insideOf(object), keys: new Map(keys), isEsModule: exported !== undefined };
}

/** Adds `item` at the start of an object or array, on a line of its own where the others have one. */
export function insertItem(source: string, offset: number, item: string): string {
  const rest = source.slice(offset);
  const lineStart = /^[ \t]*(\r?\n)\s*?([ \t]*)\S/.exec(rest);
  const comma = /^[\]}]/.test(rest) ? '' : ',';
  const text = lineStart
    ? `${lineStart[1]!}${lineStart[2]! || '  '}${item},`
    : `${rest[0] === ' ' ? ' ' : ''}${item}${comma}${comma && rest[0] !== ' ' ? ' ' : ''}`;
  return source.slice(0, offset) + text + rest;
}
