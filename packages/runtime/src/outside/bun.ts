// Bun's own ways out. `import { spawn } from 'bun'` takes the native function whatever `Bun.spawn` holds,
// so the project's calls are caught in their routes too.
import { observeRoutes } from '../externals/observers';
import { unpatched } from '../externals/patch';
import type { AnyFunction } from '../protocol/hub';
import { apply, attempt, isFunction, isNative, isObject } from '../support/reflect';
import { contactWith } from './connections';
import { meet, meetAll } from './contacts';
import { hookMethod } from './hook';
import { contactWithUnknown } from './hosts';
import type { Undo } from './model';
import { sparingOwnServers } from './own-servers';
import { contactsInLine, contactsOfCommand } from './programs';
import { fetchThrough, hookWeb } from './web';

type Around = (real: AnyFunction, receiver: unknown, args: unknown[]) => unknown;

export const bun = (globalThis as { Bun?: Record<string, unknown> }).Bun;

const behind = (real: AnyFunction, around: Around): AnyFunction =>
  new Proxy(real, { apply: around });

/** Hooks a member of `Bun`, where that can be changed, and the project's calls of the function that it holds. */
function* hookMember(key: string, around: Around): Generator<Undo> {
  const native = unpatched(bun![key] as AnyFunction);
  yield observeRoutes((callee) => (callee === native ? behind(native, around) : undefined));
  if (Object.getOwnPropertyDescriptor(bun, key)?.writable) yield hookMethod(bun, key, around);
}

const connect: Around = (real, receiver, args) => {
  const { unix, hostname = 'localhost', port } = (args[0] ?? {}) as Record<string, string>;
  const error = meet(contactWith(unix ? { path: unix } : { host: hostname, port: Number(port) }));
  return error ? Promise.reject(error) : apply(real, receiver, args);
};

/** The name of the client that `value` is, among those that connect natively. */
function nativeClientName(value: unknown): string | undefined {
  // An SQL client is a tag for templates, and has no class.
  if (isFunction(value)) return isNative(value) && 'reserve' in value ? 'Bun.SQL' : undefined;
  const name = ['RedisClient', 'S3Client'].find((key) =>
    attempt(() => value instanceof (bun![key] as AnyFunction)),
  );
  return name && `Bun.${name}`;
}

/** No hook sees where such a client connects, so any fence on the network refuses the project's use of it. */
function refuseNativeClient(callee: AnyFunction, receiver: unknown): AnyFunction | undefined {
  const name = nativeClientName(callee) ?? nativeClientName(receiver);
  if (name === undefined) return undefined;
  return behind(callee, (real, self, args) => {
    const error = meet(contactWithUnknown(name));
    if (error) throw error;
    return apply(real, self, args);
  });
}

export function* hookBunNetwork(): Generator<Undo> {
  yield* hookMember('connect', connect);
  yield* hookMember('fetch', fetchThrough(sparingOwnServers));
  yield observeRoutes(refuseNativeClient);
  yield* hookWeb(sparingOwnServers);
}

/** Bun's `child_process` turns an error with this code into the child's `error` event. */
const asFailureToStart = (error: Error): Error => Object.assign(error, { code: 'EACCES' });

const spawn: Around = (real, receiver, args) => {
  const [first] = args;
  const command: unknown = isObject(first) && 'cmd' in first ? first.cmd : first;
  const [file, ...rest] = Array.isArray(command) ? command.map(String) : [];
  const error = file === undefined ? undefined : meetAll(contactsOfCommand(file, rest));
  if (error) throw asFailureToStart(error);
  return apply(real, receiver, args);
};

const shell: Around = (real, receiver, args) => {
  const [strings, ...values] = args as [{ raw?: string[] }?, ...unknown[]];
  // Bun passes each value as one word, whatever it holds.
  const words = values.map((value) =>
    typeof value === 'string' ? `'${value.replaceAll("'", '')}'` : '_',
  );
  const line = strings?.raw && String.raw({ raw: strings.raw }, ...words);
  const error = line ? meetAll(contactsInLine(line, 'Bun.$')) : undefined;
  if (error) throw error;
  return apply(real, receiver, args);
};

export function* hookBunProcesses(): Generator<Undo> {
  yield* hookMember('spawn', spawn);
  yield* hookMember('spawnSync', spawn);
  yield* hookMember('$', shell);
}
