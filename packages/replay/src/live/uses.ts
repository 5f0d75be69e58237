// Each thing that the outside does with one live object. It is recorded, or answered from a recording.
import {
  isClass,
  isFunction,
  printable,
  quote,
  type AnyFunction,
} from '@indirections/runtime/for-all';
import { internals, type Caller } from '@indirections/runtime/for-extensions';
import { cross } from '../calls/cross';
import { failure, type Edge } from '../calls/edge';
import type { LiveNode, RecordedCall } from '../calls/model';
import { give, take } from '../calls/values';
import { AGAIN } from '../file/format';
import { canonical, type Stored } from '../values/stored';

/** What a read of a method gives in a recording. It is left out where a call of that method follows. */
export const METHOD = { $: 'method' };

export const callerOf = (trap: AnyFunction): Caller | undefined => internals.callersOf(trap, 3)[0];

export const idOf = (key: string | symbol): string =>
  typeof key === 'string' ? `.${key}` : `[${key.description}]`;

/** A function with members of its own, or a class, is a handle. */
const isMethod = (value: unknown): boolean =>
  isFunction(value) && !isClass(value) && Object.keys(value).length === 0;

interface Reads {
  /** One for each value that the key had in turn. */
  runs: RecordedCall[];
  at: number;
  count: number;
  given?: { value: unknown };
}

/** The uses of one live object in one test or hook. */
export class Uses {
  private readonly reads = new Map<string, Reads>();

  constructor(
    readonly edge: Edge,
    private readonly node: LiveNode,
    private readonly label: string,
    private readonly real: object | undefined,
  ) {
    for (const use of node.uses) {
      if (!use.id.endsWith('()')) this.readsOf(use.id).runs.push(use);
      else this.readsOf(use.id.slice(0, -2)).runs[0] ??= { id: use.id, args: [], returns: METHOD };
    }
  }

  private readsOf(id: string): Reads {
    if (!this.reads.has(id)) this.reads.set(id, { runs: [], at: 0, count: 0 });
    return this.reads.get(id)!;
  }

  private needReal(id: string): object {
    if (this.real) return this.real;
    throw failure(
      `${printable(this.label + id)} cannot be recorded for ${quote(this.edge.recording.name)}: its object comes from a recording, so there is no real one. To make it anew, ${AGAIN}.`,
    );
  }

  private recordRead(
    id: string,
    look: (real: object) => unknown,
    isOptional: boolean,
    isCounted: boolean,
  ): unknown {
    const { edge } = this;
    const real = this.needReal(id);
    let value: unknown;
    let throws = false;
    try {
      value = edge.side.inside(() => look(real));
    } catch (error) {
      [value, throws] = [error, true];
    }
    const reads = this.readsOf(id);
    const isNothing =
      isOptional && !throws && (value === undefined || (value === false && !/^[.[]/.test(id)));
    if (isNothing && reads.runs.length === 0) return value;
    const { stored, given } = isMethod(value)
      ? { stored: METHOD, given: METHOD }
      : take(edge, this.label + id, value, 'value');
    const use: RecordedCall = {
      id,
      args: [],
      ...(throws ? { throws: stored } : { returns: stored }),
    };
    const last = reads.runs.at(-1);
    if (
      !edge.recording.isOver &&
      (!last ||
        canonical({ ...last } as unknown as Stored) !== canonical({ ...use } as unknown as Stored))
    ) {
      if (last) last.times = reads.count;
      reads.count = 0;
      reads.runs.push(use);
      this.node.uses.push(use);
    }
    reads.count += Number(isCounted);
    if (throws) throw given;
    return given;
  }

  private playRead(id: string, isOptional: boolean, isCounted: boolean): unknown {
    const reads = this.readsOf(id);
    while (
      reads.count >= (reads.runs[reads.at]?.times ?? Infinity) &&
      (reads.count > 0 || isCounted)
    )
      Object.assign(reads, { at: reads.at + 1, count: 0, given: undefined });
    const run = reads.runs[reads.at];
    if (!run && isOptional) return undefined;
    if (!run) {
      const { name, file } = this.edge.recording;
      throw failure(
        `${printable(this.label + id)} is read, and is not in the recording of ${quote(name)} in ${quote(file.path)}. If that is right, ${AGAIN}.`,
      );
    }
    reads.count += Number(isCounted);
    if ('throws' in run) throw give(this.edge, this.label + id, run.throws);
    const { returns } = run as { returns: Stored };
    if ((returns as { $?: string } | null)?.$ === METHOD.$) return METHOD;
    return (reads.given ??= { value: give(this.edge, this.label + id, returns) }).value;
  }

  /** Gives `METHOD` for a method. What `isProbe` finds absent is not stored. */
  read(
    id: string,
    look: (real: object) => unknown,
    caller: Caller | undefined,
    isProbe = false,
  ): unknown {
    // The runtime's own look at a value is no use of it.
    if (internals.isBookkeeping()) return undefined;
    const isInspector = internals.isInspector(caller);
    const isOptional = isProbe || isInspector;
    return this.edge.recording.isRecording
      ? this.recordRead(id, look, isOptional, !isInspector)
      : this.playRead(id, isOptional, !isInspector);
  }

  call(
    id: string,
    args: unknown[],
    receiver: unknown,
    run: (real: object, args: unknown[]) => unknown,
  ): unknown {
    const { edge, real } = this;
    if (edge.recording.isRecording) this.needReal(id);
    // A generator passes on an `undefined` that its own caller never gave.
    const key = args.slice(0, args.findLastIndex((each) => each !== undefined) + 1);
    const label = this.label + id.replace(/\(\)$/, '');
    return cross(edge, this.node.uses, {
      id,
      label,
      args,
      key,
      receiver,
      realReceiver: real,
      real: (given) => run(real!, given),
    });
  }
}
