import type { AnyFunction, CompiledModule, EmptyKind, EmptyValue } from '../protocol/hub';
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
  /** Throws `NotImplementedError`, and fails the test even where the code catches that error. */
  Forbidden: 'Forbidden',
});
export type Behavior = (typeof Behavior)[keyof typeof Behavior];

const EMPTY: Record<EmptyKind, (receiver: unknown) => unknown> = {
  undefined: () => undefined,
  null: () => null,
  number: () => 0,
  bigint: () => 0n,
  string: () => '',
  boolean: () => false,
  array: () => [],
  object: () => ({}),
  this: (receiver) => receiver,
  map: () => new Map(),
  set: () => new Set(),
  iterator: function* () {},
  asyncIterator: async function* () {},
};

export function emptyValue(
  empty: EmptyValue = 'undefined',
  receiver: unknown,
  module?: CompiledModule,
): unknown {
  if (typeof empty === 'string') return EMPTY[empty](receiver);
  if ('literal' in empty) return empty.literal;
  if ('bigint' in empty) return BigInt(empty.bigint);
  if ('tuple' in empty) {
    return empty.tuple.map((member) => {
      const value = emptyValue(member.empty, receiver, module);
      return member.promised ? Promise.resolve(value) : value;
    });
  }
  const declared = module?.read(module.bindings.findIndex(({ name }) => name === empty.enum));
  return (declared as Record<string, unknown> | undefined)?.[empty.member];
}

export interface Stopped {
  id: string;
  /** How the message names it. */
  shown?: string;
  /** How a `replace` call names it. */
  spelling?: string;
  cure?: () => string;
  kind?: string;
  /** Makes the whole error, for what is stopped though it is no call of a function. */
  errorFor?: (behavior: Behavior) => NotImplementedError;
}

function adviceFor({ id, spelling, cure, kind }: Stopped): string {
  if (cure) return `give it a body: ${cure()}`;
  if (spelling === undefined ? kind !== 'anonymous' : spelling !== '')
    return `give it a body: replace(${spelling ?? quote(id)}, () => …)`;
  return 'replace the function that calls it, or narrow the scope. This one has no name to replace it by.';
}

export function notImplemented(
  stopped: Stopped,
  args: unknown[],
  thrower: AnyFunction,
  behavior: Behavior,
): NotImplementedError {
  if (stopped.errorFor) return stopped.errorFor(behavior);
  const { id, shown = id } = stopped;
  const error = new NotImplementedError(
    id,
    `${printable(shown)}(${previewArguments(args)}) was called, but its behaviour is ${behavior}.\n` +
      `If the call is expected, ${adviceFor(stopped)}`,
  );
  // The stack has room for ten frames, which the runtime's own would fill.
  (Error as Partial<ErrorConstructor>).captureStackTrace?.(error, thrower);
  return error;
}
