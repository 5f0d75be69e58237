import type { types as t } from '@babel/core';
import type { Edit } from '@indirections/core';
import type { Slot } from './reader';

/** Points `edits` at where their nodes hang now that other plugins have run, and returns those that are still there. */
export function relocated(edits: Edit[], slots: Map<t.Node, Slot>): Edit[] {
  const copyOf = ({ loc, type }: t.Node): Slot | undefined =>
    loc
      ? [...slots.values()].find(({ node }) => node.loc === loc && node.type === type)
      : undefined;
  return edits.filter((edit) => {
    const { node } = edit.node.ref as Slot;
    const slot = slots.get(node) ?? copyOf(node);
    if (slot) edit.node.ref = slot;
    return slot !== undefined;
  });
}
