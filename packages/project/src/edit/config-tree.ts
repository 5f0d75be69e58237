// Reads the tree of a config file.
import {
  childrenOf,
  isOfType,
  textIn,
  type Raw,
  type RawOf,
} from '@indirections/swc-plugin/internal';

type AnyFunctionNode = RawOf<
  'FunctionExpression' | 'ArrowFunctionExpression' | 'FunctionDeclaration'
>;

export const isFunction = (node: Raw): node is AnyFunctionNode =>
  isOfType(node, 'FunctionExpression', 'ArrowFunctionExpression', 'FunctionDeclaration');

export const isObjectOrList = (node: Raw): boolean =>
  isOfType(node, 'ObjectExpression', 'ArrayExpression');

/** All the nodes below `holder`, or only those that are in no function of their own. */
const nodesIn = (holder: object, entersFunctions: boolean): Raw[] =>
  childrenOf(holder).flatMap((child) => [
    child,
    ...(entersFunctions || !isFunction(child) ? nodesIn(child, entersFunctions) : []),
  ]);

/** What a property of one of these names is given anywhere in `nodes`, in an object or by an assignment. */
export const valuesUnder = (nodes: Raw[], keys: string[]): Raw[] =>
  nodesIn(nodes, true).flatMap((node) => {
    const isNamed = (key: Raw): boolean => keys.includes(textIn(key) ?? '');
    if (node.type === 'ObjectExpression')
      return node.properties
        .filter((each) => keys.includes(keyOf(each) ?? ''))
        .flatMap((each) => (each.type === 'KeyValueProperty' ? (each.value ?? []) : each));
    const isSet =
      node.type === 'AssignmentExpression' &&
      node.left.type === 'MemberExpression' &&
      isNamed(node.left.property);
    return isSet ? node.right : [];
  });

export const propertiesOf = (node: Raw): Raw[] | undefined =>
  node.type === 'ObjectExpression' ? node.properties : undefined;

export const itemsOf = (node: Raw): Raw[] | undefined =>
  node.type === 'ArrayExpression'
    ? node.elements.flatMap((item) => item?.expression ?? [])
    : undefined;

export const keyOf = (property: Raw): string | undefined =>
  textIn('key' in property ? property.key : property);

/** What a function may return. */
export function resultsOf({ body }: AnyFunctionNode): Raw[] {
  if (!isOfType(body, 'BlockStatement', 'FunctionBody')) return body ? [body] : [];
  return nodesIn(body, false).flatMap(
    (node) => (node.type === 'ReturnStatement' && node.argument) || [],
  );
}

/** The function or value that each declaration of `name` gives it. */
export function valuesOf(name: string, statements: Raw[]): (Raw | undefined)[] {
  return nodesIn(statements, true).flatMap((node): (Raw | undefined)[] => {
    if (node.type === 'VariableDeclarator') return textIn(node.id) === name ? [node.init] : [];
    return node.type === 'FunctionDeclaration' && node.identifier?.value === name ? [node] : [];
  });
}

export function defaultExportIn(statement: Raw): Raw | undefined {
  if (statement.type === 'ExportDefaultDeclaration') return statement.decl;
  return isOfType(statement, 'ExportDefaultExpression', 'TsExportAssignment')
    ? statement.expression
    : undefined;
}

export function moduleExportsIn(statement: Raw): Raw | undefined {
  const node = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
  if (node?.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression')
    return undefined;
  return textIn(node.left.object) === 'module' && textIn(node.left.property) === 'exports'
    ? node.right
    : undefined;
}

/** An import, a `require` or a directive. */
export function isPreamble(statement: Raw): boolean {
  if (statement.type === 'ExpressionStatement')
    return statement.expression.type === 'StringLiteral';
  const value =
    statement.type === 'VariableDeclaration' ? statement.declarations[0]?.init : undefined;
  return (
    statement.type === 'ImportDeclaration' ||
    (value?.type === 'CallExpression' && textIn(value.callee) === 'require')
  );
}
