// Other plugins should see the user's code, so guards are written after they have run. Only
// where one of them takes functions or classes apart do the guards have to go in first.
import type { types as t } from '@babel/core';
import { Reason, type Edit, type Plan, type Syntax } from '@indirections/core';
import type { Slot } from './reader';

const REBUILT = `arrow-functions async- block-scop class computed-properties decorator destructuring
  function-name new-target object-rest-spread object-super parameter private-methods regenerator
  shorthand-properties`.split(/\s+/);

const REBUILDS_FUNCTIONS = new RegExp(
  `^(?:transform|proposal)-(?:${REBUILT.join('|')})|^(?:regenerator|react-forget|bugfix)|^plugin-bugfix`,
);

/** Babel's options, once it has loaded all that they name. */
export interface Loaded {
  ast?: boolean | null;
  plugins?: { key?: string; generatorOverride?: unknown }[];
  presets?: Loaded[];
}

const rebuildsFunctions = ({ plugins = [], presets = [] }: Loaded): boolean =>
  plugins.some(({ key = '' }) => REBUILDS_FUNCTIONS.test(key)) || presets.some(rebuildsFunctions);

/** No later pass, no other printer and no caller reads the tree once the plugins have finished. */
export const goesToPrinter = ({ ast, plugins = [], presets = [] }: Loaded): boolean =>
  !ast && presets.length === 0 && !plugins.some(({ generatorOverride }) => generatorOverride);

export interface Schedule {
  /** Before the other plugins run. */
  first: Edit[];
  /** Before modules are compiled, since these name the file's imports and exports. */
  atLastStatement: Edit[];
  /** When all plugins have finished. */
  last: Edit[];
}

export function scheduled(
  { edits, facts, table }: Plan,
  program: Syntax.Block,
  options: Loaded,
): Schedule {
  const goFirst = facts.hasRebuiltSyntax || rebuildsFunctions(options);
  // What connects the file assigns to its constants, which would stop a plugin from evaluating them.
  const connects = ({ kind, node }: Edit): boolean =>
    node === program || kind === 'unfreeze' || kind === 'restate' || (kind === 'name' && !goFirst);
  const [connecting, guards] = [edits.filter(connects), edits.filter((edit) => !connects(edit))];
  if (goFirst) {
    return { first: guards, atLastStatement: connecting, last: [] };
  }
  // A computed key is read again, and may be an import.
  return table.sites.some((site) => site.keyAt !== undefined)
    ? { first: [], atLastStatement: edits, last: [] }
    : { first: [], atLastStatement: connecting, last: guards };
}

/**
 * Points `edits` at where their nodes are by now, and gives those that are still there.
 * `slots` are those of the tree as the other plugins left it.
 */
export function relocated(plan: Plan, edits: Edit[], slots: Map<t.Node, Slot>): Edit[] {
  let byPlace: Map<unknown, Slot[]> | undefined;
  const copyOf = ({ loc, type }: t.Node): Slot | undefined => {
    if (!byPlace) {
      byPlace = new Map();
      for (const slot of slots.values()) {
        byPlace.set(slot.node.loc, [
          ...(slot.node.loc ? (byPlace.get(slot.node.loc) ?? []) : []),
          slot,
        ]);
      }
    }
    return byPlace.get(loc)?.find(({ node }) => node.type === type);
  };
  const follow = (read: { ref: unknown }): boolean => {
    const { node } = read.ref as Slot;
    const slot = slots.get(node) ?? copyOf(node);
    if (slot) read.ref = slot;
    return slot !== undefined;
  };
  const lost = new Set<unknown>();
  const kept = edits.filter((edit) => {
    const moves = edit.kind === 'enter' ? edit.moves : [];
    // Compiled to CommonJS, a declaration stands in the place of its `export`.
    if (edit.kind === 'follow' && edit.node.kind === 'export' && !follow(edit.node)) {
      edit.node = edit.node.value!;
    }
    const isThere =
      follow(edit.node) &&
      moves.every(({ parameter }) => {
        const old = (parameter.target.ref as Slot).node;
        if (!follow(parameter.target)) return false;
        const { node, holder } = parameter.target.ref as Slot;
        if (node !== old && parameter.fallback) parameter.ref = { node: holder };
        return true;
      });
    if (!isThere) lost.add(edit.node);
    return isThere;
  });
  for (const { row, node } of plan.findings) if (lost.has(node)) row.unguarded ??= Reason.rebuilt;
  return kept;
}
