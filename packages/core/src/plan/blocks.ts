import type { Block, Node } from '../syntax';
import { planClass } from './classes';
import { planDeclaration } from './functions';
import { newBlockStart, setUpOf, type BlockStart, type Place, type Planner } from './planner';
import { planVariables } from './variables';

/**
 * Plans a list of statements. Hoisted functions are registered at the start of `blockStart`;
 * in a `case`, which has no start of its own, each is registered where it stands.
 */
export function planStatements(
  planner: Planner,
  statements: Node[],
  outer: Place,
  blockStart?: BlockStart,
): void {
  for (const statement of statements) {
    const node = statement.kind === 'export' ? statement.value : statement;
    const isDeclaration =
      (node?.kind === 'function' && node.form === 'declaration') ||
      (node?.kind === 'class' && node.isDeclaration);
    const place = planner.heeding(statement, outer);
    if (node?.kind === 'variables') {
      planVariables(planner, node, place, statement);
    } else if (!isDeclaration) {
      planner.visit(statement, place);
    } else if (node.kind === 'class') {
      planClass(planner, node, place, undefined, statement);
    } else {
      const code = planDeclaration(planner, node, place);
      if (code && blockStart) blockStart.registrations.push(code);
      else if (code) planner.edits.push({ kind: 'follow', node: statement, code });
    }
  }
}

export function planBlock(planner: Planner, node: Block, place: Place): void {
  const blockStart = newBlockStart();
  planStatements(planner, node.children, { ...place, blockStart }, blockStart);
  const code = setUpOf(blockStart, 'let');
  if (code) planner.edits.push({ kind: 'prepend', node, code });
}
