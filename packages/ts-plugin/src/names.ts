// The user's identifiers that added text refers to.
import type ts from 'typescript';
import type { TypeScript } from './snippets';

type Names = Map<string, ts.Identifier>;

/** The names that the file declares or imports at its top level. */
export function topLevelNames(api: TypeScript, file: ts.SourceFile): Names {
  const names: Names = new Map();
  const visit = (node: ts.Node): void => {
    const { name } = node as { name?: ts.Node };
    if (api.isInterfaceDeclaration(node) || api.isTypeAliasDeclaration(node)) return;
    if (name && api.isIdentifier(name) && !names.has(name.text)) names.set(name.text, name);
    if (api.isVariableDeclaration(node) || api.isBindingElement(node)) return visit(node.name);
    const declaresMore = api.isVariableStatement(node) || api.isImportDeclaration(node);
    if (declaresMore || (node.parent !== file && !api.isIdentifier(node)))
      api.forEachChild(node, visit);
  };
  file.statements.forEach(visit);
  return names;
}

/** The names that registering `node` reads: its variables, or those in its members' computed keys. */
export function namesToRegister(api: TypeScript, node: ts.Node): Names {
  if (api.isVariableStatement(node)) {
    const declared = node.declarationList.declarations
      .map(({ name }) => name)
      .filter(api.isIdentifier);
    return new Map(declared.map((name) => [name.text, name]));
  }
  const holder = api.isBinaryExpression(node) ? node.right : node;
  const members = api.isClassLike(holder)
    ? holder.members
    : api.isObjectLiteralExpression(holder)
      ? holder.properties
      : [];
  const names: Names = new Map();
  for (const { name } of members) {
    let root = name && api.isComputedPropertyName(name) ? name.expression : undefined;
    while (root && api.isPropertyAccessExpression(root)) root = root.expression;
    if (root && api.isIdentifier(root)) names.set(root.text, root);
  }
  return names;
}
