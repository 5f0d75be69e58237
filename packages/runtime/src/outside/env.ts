// Catches the project's reads of `process.env`. Node allows no getter on that object, so the project's
// code is handed a Proxy of it. Tests, packages and Node go on getting the object itself.
import { callersOf, isInspector, type Caller } from '../calls/callers';
import { loadedModules } from '../calls/loads';
import { reportMissOf } from '../calls/misses';
import type { Rule } from '../calls/model';
import { syncNodeExports } from '../externals/node-exports';
import type { AnyFunction } from '../protocol/hub';
import { undisturbed } from '../support/bookkeeping';
import { realEnv, rememberEnvProxy } from '../support/env-proxies';
import { plainPath } from '../support/inspector';
import { hub } from '../support/meeting';
import { isOverlaid, overlay, valueLayer } from '../support/overlay';
import { nodeProcess } from '../support/platform';
import { printable } from '../support/preview';
import { attempt, getOwnPropertyDescriptor, isObject } from '../support/reflect';
import { meet } from './contacts';
import { CONTACT_SITES, type Undo } from './model';

/** A built-in, such as `Reflect.get`, has a frame but no file. */
const FRAMES_TO_FIND_READER = 3;

let setUpFiles: string[] = [];

function isProjectCode(caller: Caller | undefined): boolean {
  if (caller?.kind !== 'project' || setUpFiles.includes(caller.file)) return false;
  return caller.file !== plainPath(hub.runner?.testFile?.()?.path ?? '');
}

/** Says whether the read that has come to `trap` is one of the project's. */
type ReaderTest = (trap: AnyFunction) => boolean;

const isCalledByProject: ReaderTest = (trap) =>
  isProjectCode(callersOf(trap, FRAMES_TO_FIND_READER)[0]);

/** The project may hand its Proxy to a package, as in `schema.parse(process.env)`. Node reads it to start a child, which is no use of a value. */
const isCalledForProject: ReaderTest = (trap) => {
  const callers = callersOf(trap);
  if (callers[0]?.kind === 'node' || isInspector(callers[0])) return false;
  return isProjectCode(callers.find(({ kind }) => kind === 'project' || kind === 'test'));
};

/** The objects that `replaceValue(process, 'env', …)` has put in place. */
const setByTest = new WeakSet<object>();

/** Holds the value of `process.env` for `replaceValue`, whose changes may be undone in any order. */
const replaced: { env?: unknown } = {};

/** Until the returned function is called. It assigns, so that a fence's accessor stays in place. */
export function replaceEnv(value: unknown): Undo {
  const owner = nodeProcess as typeof replaced;
  if (isObject(value)) setByTest.add(value);
  if (!isOverlaid(replaced, 'env')) replaced.env = realEnv(owner.env);
  const uncover = overlay(replaced, 'env', valueLayer(value, true));
  owner.env = value;
  return () => {
    uncover();
    owner.env = replaced.env;
  };
}

function newProxy(env: object, isProjectsRead: ReaderTest): object {
  function check(key: PropertyKey, trap: AnyFunction): void {
    if (typeof key !== 'string' || CONTACT_SITES.env.armed.length === 0) return;
    const isInside = (): boolean =>
      (key in env && !Object.hasOwn(env, key)) || isOverlaid(env, key) || !isProjectsRead(trap);
    const error = meet({ kind: 'env', name: key, aliases: [key], isInside });
    if (error) throw error;
  }
  const get = (_: object, key: PropertyKey): unknown => (check(key, get), Reflect.get(env, key));
  const has = (_: object, key: PropertyKey): boolean => (check(key, has), key in env);
  // Without this trap the Proxy would be the receiver, and Node refuses the definition that follows.
  const set = (_: object, key: PropertyKey, value: unknown, receiver: unknown): boolean =>
    Reflect.set(env, key, value, receiver === proxy ? env : receiver);
  /** Listing the names asks for each one's descriptor, which is no read of that variable. */
  let listed = new Set<string | symbol>();
  const ownKeys = (): (string | symbol)[] => [...(listed = new Set(Reflect.ownKeys(env)))];
  function describe(_: object, key: string | symbol): PropertyDescriptor | undefined {
    if (!listed.delete(key)) check(key, describe);
    return getOwnPropertyDescriptor(env, key);
  }
  const proxy: object = new Proxy(env, {
    get,
    has,
    set,
    ownKeys,
    getOwnPropertyDescriptor: describe,
  });
  rememberEnvProxy(proxy, env);
  return proxy;
}

/** Code may keep a Proxy, so each object has the same one under every fence. */
function proxyMaker(isProjectsRead: ReaderTest): (env: object) => object {
  const proxies = new WeakMap<object, object>();
  return (env) => proxies.get(env) ?? proxies.set(env, newProxy(env, isProjectsRead)).get(env)!;
}

const proxyForProject = proxyMaker(isCalledForProject);

/** For `import { env } from 'node:process'`, which packages share with the project. */
const proxyForImports = proxyMaker(isCalledByProject);

/** Node copies the exports of `node:process` for ES modules, and so does a runner that has a realm for each file. */
const mayBeLoader = (reader: Caller | undefined): boolean =>
  isInspector(reader) || reader?.file.startsWith('node:internal/bootstrap/') === true;

/** For `const { env } = process` at the top of a module. */
function swapInVariables(held: object, replacement: object): void {
  for (const module of loadedModules()) {
    module.bindings.forEach(({ fixed }, index) => {
      if (!fixed && attempt(() => module.read(index)) === held) module.write(index, replacement);
    });
  }
}

/** For a new rule: a variable that still holds the object itself is read past it. */
export function reportUnseenVariables(rule: Rule): void {
  const env = nodeProcess?.env;
  if (!env || !rule.sites.has(CONTACT_SITES.env)) return;
  for (const { path, bindings, read } of loadedModules()) {
    const unseen = bindings.find(({ fixed }, index) => fixed && attempt(() => read(index)) === env);
    if (!unseen) continue;
    reportMissOf(
      rule,
      'env',
      `Outside.env() does not see what ${printable(path)} reads through its variable ${printable(unseen.name)}. ` +
        'Set the default before that file loads, as in a set-up file.',
    );
  }
}

export function* hookEnv(): Generator<Undo> {
  const owner = nodeProcess as { env: object };
  const first = realEnv(owner.env);
  let env = first;
  setUpFiles = (hub.runner?.setUpFiles?.() ?? []).map(plainPath);

  let hasEnded = false;

  /** Another tool's spy on the getter may put this accessor back after the fence has ended. */
  function becomeValue(): void {
    if (getOwnPropertyDescriptor(owner, 'env')?.get === get)
      Object.defineProperty(owner, 'env', { value: env, writable: true });
  }

  function get(): object {
    if (hasEnded) return (becomeValue(), env);
    if (!isObject(env) || setByTest.has(env)) return env;
    const [reader] = undisturbed(() => callersOf(get, FRAMES_TO_FIND_READER));
    if (undisturbed(() => isProjectCode(reader))) return proxyForProject(env);
    return mayBeLoader(reader) ? proxyForImports(env) : env;
  }
  const set = (value: object): void => void (env = realEnv(value));

  const uncover = overlay(owner, 'env', () => ({ get, set, enumerable: true, configurable: true }));
  syncNodeExports();
  if (!setByTest.has(first)) swapInVariables(first, proxyForProject(first));
  yield () => {
    hasEnded = true;
    const isUncovered = getOwnPropertyDescriptor(owner, 'env')?.get === get;
    uncover();
    // Tests often assign a copy to `process.env`, which has to outlast the fence.
    if (isUncovered && env !== first) owner.env = env;
    for (const each of new Set([first, env].filter(isObject)))
      swapInVariables(proxyForProject(each), each);
    syncNodeExports();
  };
}
