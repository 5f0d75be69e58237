// For an async function with no name and no parameters, Babel writes only its helper's call, such as
// `_asyncToGenerator(function* () {})`. The guard goes into a function that forwards to the result:
//
//   (function (made, holder, self) {
//     return self = own(function () { guard; return made.apply(this, arguments); }, 3);
//   })(_asyncToGenerator(function* () {}), this)
import type { SiteRow } from '@indirections/runtime/for-compilers';
import { hole, mapped } from '../edits';
import type { Place, Planner } from '../plan/planner';
import type { Call } from '../syntax';

export function planMadeFunction(planner: Planner, node: Call, place: Place): void {
  const { text } = planner;
  const rows = planner.sourceRows!;
  const written = rows.rowOf(node)!;
  const { row, index } = rows.adopt<SiteRow>(node, {
    name: written.name,
    once: place.once || undefined,
  });
  if (row.unguarded) return;
  const [made, held, home] = ['made', 'holder', 'self'].map((name) => text.name(name));
  const holder = written.kind === 'field' ? rows.holderOf(node) : undefined;
  const call = { index, home, receiver: holder ? held : 'this', args: 'arguments' };
  const guard = text.guard(call, { async: false, generator: false });
  const forwarding = `function(){${guard}return ${made}.apply(this,arguments)}`;
  const registered = text.registered(forwarding, { index, home }, place);
  planner.wrap(
    node,
    `${mapped('(')}function(${made},${held},${home}){return${registered}})(${hole()}${mapped(`,${holder ?? 0})`)}`,
  );
}
