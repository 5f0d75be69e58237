// A recording is a graph, since a handle may be met twice. Its file is a tree, with no secrets and in a fixed order.
import { keyOf } from '../calls/matcher';
import { isLiveNode, type CallEvent, type LiveNode, type RecordedCall } from '../calls/model';
import { redact } from '../secrets/redact';
import type { Secrets } from '../secrets/secrets';
import { bytesOf, readBytes, writeBytes } from '../values/bytes';
import { rewrite } from '../values/rewrite';
import { canonical, isFields, type Fields, type Path, type Stored } from '../values/stored';

export type CallTree = Fields & { id: string; args?: Stored };

type Change = (stored: Stored, key?: string) => Stored;

/** The parts of a call but its id and arguments, with `change` applied to each value in them. */
function outcomeOf(call: object, change: Change, key?: string): Fields {
  const parts = call as Fields;
  const event = (each: CallEvent): unknown =>
    typeof each === 'object' && 'calls' in each
      ? {
          ...each,
          args: change(each.args),
          ...(each.receiver !== undefined && { receiver: change(each.receiver) }),
        }
      : each;
  const made: Record<string, unknown> = {};
  for (const name of [
    'times',
    'changes',
    'events',
    'constructs',
    'returns',
    'returnsReceiver',
    'throws',
    'passesOn',
    'rejects',
    'promise',
  ]) {
    const part = parts[name];
    if (part === undefined) continue;
    if (name === 'returns' || name === 'throws')
      made[name] = change(part, name === 'returns' ? key : undefined);
    else if (name === 'constructs')
      made[name] = (change({ $: 'Object', fields: part }) as Fields).fields;
    else if (name === 'promise') made[name] = part && outcomeOf(part as Fields, change);
    else if (name === 'events') made[name] = (part as CallEvent[]).map(event);
    else if (name !== 'changes') made[name] = part;
    else
      made[name] = (part as Fields[]).map((each) =>
        each.value === undefined
          ? each
          : { ...each, value: change(each.value, String((each.path as Path).at(-1))) },
      );
  }
  return made as Fields;
}

/** For a read or a write of a handle's member, the key that its value stands under. */
const keyIn = (id: string): string | undefined =>
  /^\.([^]*)(?<!\(\))$|^set \.([^]*)\(\)$/.exec(id)?.slice(1).find(Boolean);

function redacting(keys: ReadonlySet<string>, secrets: Secrets, isArgument: boolean): Change {
  const how = { keys, secrets, isArgument };
  return (stored, key) =>
    key === undefined || !keys.has(key.toLowerCase())
      ? redact(stored, how)
      : (redact({ [key]: stored }, how) as Fields)[key]!;
}

/** `headers.get('authorization')` gives what stands under that key, too. */
function resultKeyOf({ id, args }: RecordedCall): string | undefined {
  const [name] = /^\.get(?:Header)?\(\)$/.test(id) && Array.isArray(args) ? args : [];
  return typeof name === 'string' ? name : id.startsWith('set ') ? undefined : keyIn(id);
}

const argumentsOf = ({ id, args }: RecordedCall, change: Change): Stored =>
  id.startsWith('set ') && Array.isArray(args)
    ? args.map((each) => change(each, keyIn(id)))
    : change(args);

/** Calls `change` for each value in the calls and in their handles. Gives how often each handle is met. */
function visit(
  calls: RecordedCall[],
  change: Change,
  more?: (node: LiveNode) => void,
): Map<LiveNode, number> {
  const met = new Map<LiveNode, number>();
  const look: Change = (stored, key) =>
    rewrite(change(stored, key), {
      live: (node) => (met.set(node, (met.get(node) ?? 0) + 1), null),
    });
  const lookAt = (call: RecordedCall): unknown => (
    argumentsOf(call, look),
    outcomeOf(call, look, resultKeyOf(call))
  );
  calls.forEach(lookAt);
  // It grows meanwhile.
  for (const node of met.keys()) {
    node.uses.forEach(lookAt);
    for (const chunk of node.chunks ?? []) look(chunk);
    if (typeof node.ends === 'object') look(node.ends.throws);
    more?.(node);
  }
  return met;
}

/** All the bytes or text of a stream as one chunk, where a secret that lies across two can be seen. */
function joined({ chunks = [], objectMode }: LiveNode): Stored | undefined {
  if (chunks.length < 2 || objectMode) return undefined;
  if (chunks.every((chunk) => typeof chunk === 'string')) return chunks.join('');
  const areBytes = chunks.every(
    (chunk) => isFields(chunk) && /^(?:Buffer|Uint8Array)$/.test(chunk.$ as string),
  );
  return areBytes
    ? {
        $: (chunks[0] as Fields).$!,
        ...writeBytes(bytesOf(Buffer.concat((chunks as Fields[]).map(readBytes)))),
      }
    : undefined;
}

export function learnSecrets(
  calls: RecordedCall[],
  keys: ReadonlySet<string>,
  secrets: Secrets,
): void {
  const change = redacting(keys, secrets, false);
  visit(calls, change, (node) => change(joined(node) ?? null));
}

export function toTree(
  calls: RecordedCall[],
  keys: ReadonlySet<string>,
  secrets: Secrets,
): CallTree[] {
  const [inArguments, inResults] = [true, false].map((isArgument): Change => {
    const change = redacting(keys, secrets, isArgument);
    return (stored, key) => secrets.scrub(change(stored, key), isArgument);
  }) as [Change, Change];
  const met = visit(calls, redacting(keys, secrets, false));
  const numbers = new Map<LiveNode, number>();
  const value: Change = (stored, key) => rewrite(inResults(stored, key), { live: writeNode });

  function chunksOf(node: LiveNode): Stored[] {
    const chunks = node.chunks!.map((chunk) => value(chunk));
    const whole = joined(node);
    const clean = whole === undefined ? undefined : inResults(whole);
    return clean === undefined ||
      canonical(clean) === canonical(joined({ ...node, chunks }) ?? null)
      ? chunks
      : [clean];
  }

  function writeNode(node: LiveNode): Stored {
    if (numbers.has(node)) return { $: 'same', handle: numbers.get(node)! };
    if (met.get(node)! > 1) numbers.set(node, numbers.size + 1);
    const { $, name, class: id, callable, objectMode, encoding, chunks, ends, waited } = node;
    const uses = writeList(node.uses);
    const parts = { $, number: numbers.get(node), name, class: id, callable, objectMode, encoding };
    const end = typeof ends === 'object' ? { ...ends, throws: value(ends.throws) } : ends;
    const rest = {
      chunks: chunks && chunksOf(node),
      ends: end,
      waited: ends ? undefined : waited,
      uses: uses.length > 0 ? uses : undefined,
    };
    return Object.fromEntries(
      Object.entries({ ...parts, ...rest }).filter(([, part]) => part !== undefined),
    ) as Fields;
  }

  /** The read of a method is left out where it was called. */
  const needed = (uses: RecordedCall[]): RecordedCall[] => {
    const called = new Set(uses.map(({ id }) => id));
    return uses.filter(({ id }) => !called.has(`${id}()`));
  };

  const headOf = (call: RecordedCall): CallTree => {
    const args = argumentsOf(call, inArguments);
    return {
      id: secrets.scrub(call.id, false) as string,
      ...(canonical(args) !== '[]' && { args }),
    };
  };

  /** A handle that was used just once is a step of a chain, as in a query builder. */
  function writeCall(first: RecordedCall, head: CallTree): CallTree {
    const chain: Fields[] = [];
    let call = first;
    for (;;) {
      const { returns: node } = call as { returns?: Stored };
      const isStep =
        isLiveNode(node) &&
        node.$ === 'handle' &&
        !node.callable &&
        met.get(node) === 1 &&
        Object.keys(call).every((key) => /^(?:id|args|returns)$/.test(key));
      const [only, ...more] = isStep ? needed(node.uses) : [];
      if (!only || more.length > 0 || keys.has(resultKeyOf(call)?.toLowerCase() ?? '')) break;
      const { name, class: id } = node as unknown as LiveNode;
      chain.push({ ...headOf((call = only)), ...(name && { on: name }), ...(id && { class: id }) });
    }
    return {
      ...head,
      ...(chain.length > 0 && { chain }),
      ...outcomeOf(call, value, resultKeyOf(call)),
    };
  }

  /** Only equal calls keep their order, so that a race between others does not change the file. */
  function writeList(list: RecordedCall[]): CallTree[] {
    return needed(list)
      .map((call) => ({ call, head: headOf(call) }))
      .map((each) => ({ ...each, key: keyOf(each.head.id, each.head.args ?? []) }))
      .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
      .map(({ call, head }) => writeCall(call, head));
  }

  return writeList(calls);
}

export function fromTree(trees: CallTree[]): RecordedCall[] {
  const nodes = new Map<Stored, Fields>();
  const nodeAt = (number: Stored): Fields =>
    nodes.get(number) ?? nodes.set(number, { $: 'handle', uses: [] }).get(number)!;

  function value(stored: Stored): Stored {
    if (Array.isArray(stored)) return stored.map(value);
    if (!isFields(stored)) return stored;
    if (stored.$ === 'same') return nodeAt(stored.handle!);
    if (!isLiveNode(stored)) {
      // A user's own key `$` lies inside `fields`.
      const entries = Object.entries(stored).map(([key, part]) => [
        key,
        stored.$ && key === 'fields' ? fieldsOf(part as Fields) : value(part),
      ]);
      return Object.fromEntries(entries) as Fields;
    }
    const { number, uses = [], ...rest } = stored as Fields;
    return Object.assign(number === undefined ? {} : nodeAt(number), fieldsOf(rest), {
      uses: (uses as CallTree[]).map(readCall),
    });
  }

  const fieldsOf = (fields: Fields): Fields =>
    Object.fromEntries(Object.entries(fields).map(([key, part]) => [key, value(part)]));

  function readCall({ id, args = [], chain = [], ...outcome }: CallTree): Fields {
    let rest = outcomeOf(outcome, value);
    for (const { on, class: Class, ...step } of (chain as CallTree[]).toReversed()) {
      const uses = [{ args: [], ...step, ...rest }];
      rest = {
        returns: { $: 'handle', ...(on && { name: on }), ...(Class && { class: Class }), uses },
      };
    }
    return { id, args, ...rest };
  }

  return trees.map(readCall) as unknown as RecordedCall[];
}
