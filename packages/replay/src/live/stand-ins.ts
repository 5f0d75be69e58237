// Gives each live object of a recording one node and one stand-in.
import type { Readable } from 'node:stream';
import { isFunction, isObject } from '@indirections/runtime/for-all';
import type { Edge } from '../calls/edge';
import type { LiveNode } from '../calls/model';
import { describeClass } from '../values/classes';
import { Handle } from './handle';
import { held } from './held';
import { nodeStream, webStream } from './streams';

function nodeFor(value: object): LiveNode {
  const described = { ...describeClass(value), uses: [] };
  if (isFunction(value)) return { $: 'handle', callable: true, uses: [] };
  if ('getReader' in value && 'pipeTo' in value)
    return { $: 'ReadableStream', ...described, chunks: [] };
  // A socket is a connection, whose methods matter more than its bytes.
  if (!('_readableState' in value) || 'connect' in value) return { $: 'handle', ...described };
  const { readableObjectMode, readableEncoding: encoding } = value as unknown as Readable;
  return {
    $: 'Readable',
    ...described,
    chunks: [],
    ...(readableObjectMode && { objectMode: true }),
    ...(encoding && { encoding }),
  };
}

export class StandIns {
  private readonly nodes = new WeakMap<object, LiveNode>();
  private readonly origins = new WeakMap<LiveNode, { real: object; label: string }>();
  private readonly made = new WeakMap<LiveNode, object>();

  nodeOf(real: object, label: string): LiveNode {
    if (!this.nodes.has(real)) {
      const node = nodeFor(real);
      this.nodes.set(real, node);
      this.origins.set(node, { real, label });
    }
    return this.nodes.get(real)!;
  }

  standInOf(edge: Edge, node: LiveNode, label: string): object {
    if (this.made.has(node)) return this.made.get(node)!;
    const origin = this.origins.get(node);
    const handle = new Handle(edge, node, origin?.label ?? label, origin?.real);
    const standIn =
      node.$ === 'handle'
        ? handle.makeProxy()
        : (node.$ === 'Readable' ? nodeStream : webStream)(edge, handle);
    this.made.set(node, standIn);
    held.set(standIn, { node, real: origin?.real });
    return standIn;
  }
}

export const unwrap = (value: unknown): unknown =>
  (isObject(value) && held.get(value)?.real) || value;
