// What a call needs to know of the scope's edge that it crosses.
import { AsyncLocalStorage } from 'node:async_hooks';
import { IndirectionsError, printable, type AnyFunction } from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import type { ReplaySettings } from '../options';
import type { Recording } from '../recording';
import type { Unstorable } from '../values/stored';
import type { Timeline } from './timeline';

/** A call into the scope, or on one of its handles. */
export interface Request {
  id: string;
  /** The way to it from the scope, for messages. */
  label: string;
  args: unknown[];
  /** What it is matched by, where that is not `args`. */
  key?: unknown;
  /** As the caller has it, and as the scope has it. */
  receiver?: unknown;
  realReceiver?: unknown;
  /** Present where the scope's own class is constructed. */
  newTarget?: AnyFunction;
  isPromised?: boolean;
  real: (args: unknown[]) => unknown;
}

export interface Edge {
  recording: Recording;
  settings: ReplaySettings;
  side: Side;
  /** This edge, unless its test has ended or it is a hook's. Then it is that of the test or hook that is running. */
  now(): Edge;
  /** These two lead from a live value or its node to what the caller holds. */
  nodeOf(value: object, label: string): object;
  standInOf(node: object, label: string): unknown;
  /** The real object behind what the caller holds, or else `value`. */
  unwrap(value: unknown): unknown;
}

/** Tells whether the running code is the scope's, whose own calls are not recorded. */
export class Side {
  private readonly storage = new AsyncLocalStorage<{ timeline?: Timeline } | undefined>();

  get isOutside(): boolean {
    return this.storage.getStore() === undefined;
  }

  /** That of the call which set the running code off. */
  get timeline(): Timeline | undefined {
    return this.storage.getStore()?.timeline;
  }

  inside<Result>(work: () => Result, timeline?: Timeline): Result {
    return this.storage.run({ timeline }, work);
  }

  outside<Result>(work: () => Result): Result {
    return this.storage.run(undefined, work);
  }

  /** While a storage is enabled, every promise of the process is slower. */
  rest(): void {
    this.storage.disable();
  }
}

/** It fails the test even where the code under test swallows it. */
export function failure(message: string): Error {
  const error = new IndirectionsError(message);
  internals.failAtEnd(error);
  return error;
}

export function refusalText(label: string, { message }: Unstorable): string {
  const cure = message.startsWith('args')
    ? 'Leave it out with `ignore` or `match`'
    : 'If the test does not need it, name a key on that path in `redact`';
  return `A call of ${printable(label)} cannot be recorded: ${message}. ${cure}. Or else leave the function out with \`except\`, or record the layer above it.`;
}

/** Keeps the test from being written, and gives the error to throw. */
export function refuse({ recording }: Edge, label: string, cause: Unstorable): Error {
  recording.isSpoilt = true;
  return failure(refusalText(label, cause));
}
