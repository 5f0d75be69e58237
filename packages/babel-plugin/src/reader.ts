import type { types as t } from '@babel/core';
import { MOST_DEPTH, tooDeepError, type Syntax } from '@indirections/core';

type Node = Syntax.Node;

/** A Babel node and where it hangs, so that an edit can put another in its place. */
export interface Slot<Held extends t.Node = t.Node> {
  node: Held;
  holder: object;
  key: string | number;
}

/** Reads one type of node. Undefined leaves the node out. */
export type ReadStep<Held extends t.Node> = (slot: Slot<Held>, reader: Reader) => Node | undefined;
export type Steps = { [Held in t.Node as Held['type']]?: ReadStep<Held> };

const NOT_CODE = new Set(['label', 'typeAnnotation', 'typeArguments', 'typeParameters']);

export function slotOf<Holder extends object, Key extends keyof Holder & (string | number)>(
  holder: Holder,
  key: Key,
): Slot<Extract<Holder[Key], t.Node>> {
  return { node: holder[key], holder, key } as Slot<Extract<Holder[Key], t.Node>>;
}

/** Walks Babel's tree with a table of steps. What has no step is kept for its children. */
export class Reader {
  private depth = 0;

  constructor(
    private readonly path: string,
    private readonly steps: Steps,
    private readonly visitorKeys: Partial<Record<string, string[]>>,
    /** Gets where each node that is read hangs. */
    private readonly slots?: Map<t.Node, Slot>,
  ) {}

  /** Gives `node` the place of `ref`. */
  at<Read extends Syntax.Located>(ref: Slot, node: Omit<Read, keyof Syntax.Located>): Read {
    const read = node as Read;
    // A copy that another plugin made keeps `loc` alone.
    read.start = ref.node.start ?? ref.node.loc?.start.index ?? 0;
    read.end = ref.node.end ?? ref.node.loc?.end.index ?? 0;
    this.slots?.set(ref.node, ref);
    read.ref = ref;
    return read;
  }

  tryRead<Holder extends object>(holder: Holder, key: keyof Holder): Node | undefined {
    const node = holder[key] as (t.Node & { declare?: boolean }) | null | undefined;
    if (!node || node.declare) return undefined;
    if (++this.depth > MOST_DEPTH) throw tooDeepError(this.path);
    const slot = { node, holder, key: key as string };
    const step = this.steps[node.type] as ReadStep<t.Node> | undefined;
    const read = step ? step(slot, this) : this.withChildren(slot, 'other');
    this.depth--;
    return read;
  }

  read<Holder extends object>(holder: Holder, key: keyof Holder): Node {
    return this.tryRead(holder, key)!;
  }

  readAll(list: (t.Node | null)[], read: Node[] = []): Node[] {
    for (let index = 0; index < list.length; index++) {
      const child = this.tryRead(list, index);
      if (child) read.push(child);
    }
    return read;
  }

  withChildren(slot: Slot, kind: Extract<Node, { children: Node[] }>['kind']): Node {
    const fields = slot.node as unknown as Record<string, t.Node | t.Node[] | null>;
    const children: Node[] = [];
    for (const key of this.visitorKeys[slot.node.type] ?? []) {
      const value = fields[key];
      if (NOT_CODE.has(key)) continue;
      const child = Array.isArray(value)
        ? void this.readAll(value, children)
        : this.tryRead(fields, key);
      if (child) children.push(child);
    }
    if (children.length > 1) children.sort((a, b) => a.start - b.start);
    return this.at<Syntax.Other>(slot, { kind: kind as 'other', children });
  }
}
