import type { Entry, ObjectNode } from '../syntax';
import { forEachChild, takesName } from '../tree';
import { keysOf, memberName, newContainer, overwritable, planMethod } from './members';
import { join, lacksBlock, type NameHint, type Place, type Planner } from './planner';

/** Under a computed key a function's name is not known, so it cannot be wrapped where it stands. */
const isLookedUp = ({ role, key, value }: Entry): boolean =>
  value?.kind === 'function' && (role !== 'field' || key?.text === undefined);

export function planObject(
  planner: Planner,
  node: ObjectNode,
  outer: Place,
  given?: NameHint,
): void {
  // In a compiler's output, any object may hold a function that has an id.
  const hint = given ?? (planner.sourceRows && { name: '' });
  if (!hint) return forEachChild(node, (child) => planner.visit(child, outer));
  const container = newContainer(planner, outer);
  const mayBeOverwritten = node.entries.some(isLookedUp) ? overwritable(node.entries) : undefined;
  for (const entry of node.entries) {
    const { key, value } = entry;
    const place = planner.heeding(entry, outer);
    if (key && 'expression' in key) planner.visit(key.expression, place);
    if (!value) continue;
    const name = key && join(hint.name, memberName(entry));
    if (name && isLookedUp(entry)) {
      const row = {
        name,
        mayBeOverwritten: mayBeOverwritten!.has(entry) || undefined,
        unguarded: lacksBlock(place),
      };
      planMethod(planner, entry, place, container, row, undefined);
    } else {
      const isPlain = key?.text !== '__proto__' && (key?.text !== undefined || !takesName(value));
      // Node would take a key for an export where our text made its value start with a name.
      const at = hint.through ? { ...place, portable: true } : place;
      planner.visit(value, at, name && isPlain ? { name, inferred: key.text } : undefined);
    }
  }
  const { members } = container;
  if (members.length === 0) return;
  const inSource =
    planner.sourceRows?.rows.findIndex(
      (row) => row.kind === 'object' && row.members.includes(members[0]!),
    ) ?? -1;
  const index = inSource < 0 ? planner.rows.length : inSource;
  planner.rows[index] = { name: planner.rows[index]?.name ?? hint.name, kind: 'object', members };
  const registration = { index, home: container.home(), extra: keysOf(container) };
  planner.wrap(hint.through ?? node, planner.text.registeredObject(registration, outer));
}
