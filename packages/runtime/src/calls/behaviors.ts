import type { AnyFunction, EmptyKind } from '../protocol';
import { NotImplementedError } from '../support/errors';
import { previewArguments, printable, quote } from '../support/preview';

/** What a call does when it has no body of its own. */
export const Behavior = Object.freeze({
  /** Runs the real code. */
  Fallthrough: 'Fallthrough',
  /** Runs nothing and returns the empty value of the declared return type. */
  DefaultValue: 'DefaultValue',
  /** Throws `NotImplementedError`. */
  NotImplemented: 'NotImplemented',
});
export type Behavior = (typeof Behavior)[keyof typeof Behavior];

const EMPTY: Record<EmptyKind, () => unknown> = {
  undefined: () => undefined,
  null: () => null,
  number: () => 0,
  bigint: () => 0n,
  string: () => '',
  boolean: () => false,
  array: () => [],
  map: () => new Map(),
  set: () => new Set(),
  iterator: function* () {},
  asyncIterator: async function* () {},
};

export const emptyValue = (kind: EmptyKind = 'undefined'): unknown => EMPTY[kind]();

export function notImplemented(
  { id, spelling = quote(id) }: { id: string; spelling?: string },
  args: unknown[],
  thrower: AnyFunction,
): NotImplementedError {
  const error = new NotImplementedError(
    id,
    `${printable(id)}(${previewArguments(args)}) was called, but its behaviour is NotImplemented.\n` +
      `If the call is expected, give it a body: replace(${spelling}, () => …)`,
  );
  // The stack has room for ten frames, which the runtime's own would fill.
  (Error as Partial<ErrorConstructor>).captureStackTrace?.(error, thrower);
  return error;
}
