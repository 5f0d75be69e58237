import type { Code } from '../edits';
import type { Node, Variables } from '../syntax';
import { isInert } from '../tree';
import { hintOfTarget } from './name-hints';
import { Reason, type Place, type Planner } from './planner';

/**
 * `statement` is given where the declaration stands in a list. Its functions are then registered
 * after it, which leaves it as other compilers expect it.
 */
export function planVariables(
  planner: Planner,
  { declarators }: Variables,
  outer: Place,
  statement?: Node,
): void {
  const later: Code[] = [];
  const lastToRun = declarators.findLastIndex(({ value }) => value && !isInert(value));
  declarators.forEach(({ target, value }, index) => {
    const isFunction = target.kind === 'name' && value?.kind === 'function';
    const place =
      isFunction && planner.facts.inspected.has(target.name)
        ? { ...outer, untouchable: Reason.inspected }
        : planner.heeding({ start: target.start, end: (value ?? target).end }, outer);
    planner.visit(target, place);
    const hint = hintOfTarget(target, place);
    // A later declarator may call it.
    if (isFunction && statement && index > lastToRun) hint!.later = later;
    const variable = !place.portable && target.kind === 'name' ? target.name : undefined;
    if (value) planner.visit(value, variable ? { ...place, variable } : place, hint);
  });
  if (later.length > 0)
    planner.edits.push({ kind: 'follow', node: statement!, code: later.join('') });
}
