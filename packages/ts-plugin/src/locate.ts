import type { Edit, Syntax } from '@indirections/core';
import type ts from 'typescript';
import type { TypeScript } from './snippets';

function testFor(api: TypeScript, { kind, node }: Edit): (candidate: ts.Node) => boolean {
  if (kind === 'follow') {
    return (candidate) =>
      api.isClassDeclaration(candidate) ||
      api.isFunctionDeclaration(candidate) ||
      api.isVariableStatement(candidate) ||
      api.isExportAssignment(candidate);
  }
  switch (node.kind) {
    case 'function':
      return api.isFunctionLike;
    case 'class':
      return api.isClassLike;
    case 'block':
      return (candidate) => api.isBlock(candidate) || api.isModuleBlock(candidate);
    case 'variables':
      return api.isVariableStatement;
    case 'export':
      return api.isExportAssignment;
    default:
      return api.isExpression;
  }
}

/** The child that `range` lies in. Lists are long, so they are searched by halves. */
function childAround(
  api: TypeScript,
  node: ts.Node,
  { start, end }: Syntax.Range,
): ts.Node | undefined {
  const holds = (child?: ts.Node): ts.Node | undefined =>
    child && child.pos <= start && end <= child.end ? child : undefined;
  return api.forEachChild(node, holds, (list) => {
    let [low, high] = [0, list.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (list[middle]!.end < end) low = middle + 1;
      else high = middle;
    }
    return holds(list[low]);
  });
}

/** The innermost node of the right kind around an edit. The parsers differ on where modifiers belong. */
export function locate(api: TypeScript, file: ts.SourceFile, edit: Edit): ts.Node {
  if (edit.node.start === 0 && edit.node.kind === 'block' && edit.node.end === file.end)
    return file;
  const fits = testFor(api, edit);
  let found: ts.Node = file;
  for (let node: ts.Node | undefined = file; node; node = childAround(api, node, edit.node)) {
    if (fits(node)) found = node;
  }
  return found;
}
