// Node's functions as they were before any test ran. A test may spy on `fs.readFileSync` or mock it,
// and must neither see our calls nor answer them.
import type { AnyFunction } from '../protocol/hub';
import { bindingOf } from './node-binding';

export interface NodeAtLoad {
  childProcess: typeof import('node:child_process');
  crypto: typeof import('node:crypto');
  fs: typeof import('node:fs');
  os: typeof import('node:os');
  path: typeof import('node:path');
  posix: typeof import('node:path');
  win32: typeof import('node:path');
  url: typeof import('node:url');
  vm: typeof import('node:vm');
  /** Runs synchronous code that reaches these modules by itself, such as a dependency or Node's `require`. */
  withoutSpies: <Result>(work: () => Result) => Result;
  /** Whether the running code is inside `withoutSpies`, as all our own use of these modules is. */
  isInOwnWork: () => boolean;
}

const MODULE_NAMES = {
  childProcess: 'child_process',
  crypto: 'crypto',
  fs: 'fs',
  os: 'os',
  path: 'path',
  posix: 'path/posix',
  win32: 'path/win32',
  url: 'url',
  vm: 'vm',
};

type Exports = Record<string, unknown>;

interface Original {
  owner: Exports;
  key: string;
  value: unknown;
  /** Node's own getter, for a global such as `process`. */
  get?: () => unknown;
}

const { apply, defineProperty, getOwnPropertyDescriptor } = Reflect;

/**
 * Keeping a reference is not enough, since Node calls its own exports: `path.relative` calls
 * `path.resolve`, and `fs.readFileSync` calls `fs.openSync`. So while our work runs, each spy is
 * lifted off. The work is synchronous, and no code of the user's runs before the spies are back.
 */
function liftingSpies(originals: Original[]): Pick<NodeAtLoad, 'withoutSpies' | 'isInOwnWork'> {
  let areLifted = false;
  const withoutSpies: NodeAtLoad['withoutSpies'] = (work) => {
    if (areLifted) return work();
    const spies: (Original & { spy: PropertyDescriptor | undefined })[] = [];
    try {
      areLifted = true;
      for (let index = 0; index < originals.length; index++) {
        const { owner, key, value, get } = originals[index]!;
        // Reading the property would run a getter that a test has put there.
        const spy = getOwnPropertyDescriptor(owner, key);
        if ((get && spy?.get === get ? apply(get, owner, []) : spy?.value) === value) continue;
        spies[spies.length] = { owner, key, value, spy };
        defineProperty(owner, key, { value, configurable: true, writable: true });
      }
      return work();
    } finally {
      areLifted = false;
      for (let index = 0; index < spies.length; index++) {
        const { owner, key, spy } = spies[index]!;
        if (spy) defineProperty(owner, key, spy);
        else delete owner[key];
      }
    }
  };
  return { withoutSpies, isInOwnWork: () => areLifted };
}

/** What else the compiler, its cache and Node's `require` read. The compiler may first load while a test has mocked any of these. */
function otherOriginals(): Original[] {
  const { process } = globalThis;
  // mock-fs replaces the native functions beneath `fs`.
  const nativeFs = (process && bindingOf(process, 'fs')) ?? {};
  const keysByOwner: [object | undefined, string[]][] = [
    [JSON, ['parse', 'stringify']],
    [globalThis, ['process', 'Buffer', 'URL']],
    [process, ['platform', 'arch', 'version', 'versions', 'execPath', 'cwd']],
    [nativeFs, Object.keys(nativeFs).filter((key) => typeof nativeFs[key] === 'function')],
  ];
  return keysByOwner.flatMap(([given, keys]) => {
    const owner = (given ?? {}) as Exports;
    return keys
      .filter((key) => key in owner)
      .map((key) => ({
        owner,
        key,
        value: owner[key],
        get: getOwnPropertyDescriptor(owner, key)?.get,
      }));
  });
}

function take(load: (name: string) => unknown): NodeAtLoad {
  const originals = otherOriginals();
  const { withoutSpies, isInOwnWork } = liftingSpies(originals);
  const unseen: ProxyHandler<AnyFunction> = {
    apply: (fn, receiver, args) => withoutSpies((): unknown => apply(fn, receiver, args)),
  };
  // `path` is the same object as `path/posix` or `path/win32`.
  const copies = new Map<Exports, Exports>();
  function copyOf(owner: Exports): Exports {
    if (copies.has(owner)) return copies.get(owner)!;
    const copy: Exports = {};
    for (const key of Object.keys(owner)) {
      // A getter would load more of Node, or warn that it is deprecated.
      const value: unknown = getOwnPropertyDescriptor(owner, key)!.value;
      if (typeof value === 'function') originals.push({ owner, key, value });
      copy[key] = typeof value === 'function' ? new Proxy(value, unseen) : value;
    }
    copies.set(owner, copy);
    return copy;
  }
  const modules = Object.entries(MODULE_NAMES).map(([key, name]) => [
    key,
    copyOf(load(name) as Exports),
  ]);
  return { ...Object.fromEntries(modules), withoutSpies, isInOwnWork } as NodeAtLoad;
}

const KEY = Symbol.for('indirections.node');

type Holder = { [KEY]?: NodeAtLoad };

/**
 * The first of our files to load takes the functions for all. The compiler and the runtime load
 * later, when a spy may be in place. Jest runs tests in realms of their own, which share Node's
 * modules with the main realm, so that is asked too. `load` gets a name without `node:`.
 */
export function nodeAtLoad(load: (name: string) => unknown): NodeAtLoad {
  const own = globalThis as Holder;
  if (!own[KEY]) {
    const main = (load('vm') as NodeAtLoad['vm']).runInThisContext('globalThis') as Holder;
    defineProperty(own, KEY, { value: main?.[KEY] ?? take(load), configurable: true });
  }
  return own[KEY]!;
}
