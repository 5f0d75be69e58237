// What compiled code and the runtime agree on. `core` writes this side; the runtime reads it.
import type { Runner } from './runner';
import type { ModuleTable, SiteRow } from './table';

export type * from './table';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- the top type of callables */
export type AnyFunction = (...args: any[]) => any;

declare const BUILD_VERSION: string;
export const VERSION: string = BUILD_VERSION;

/** The one global where compiled code and the runtime meet. */
export const HUB_KEY = '__indirections__';

/** What `register` has learnt about a row. */
export interface Registered {
  value?: AnyFunction;
  /** For a member that is not `once`: its function for each class, object or instance. */
  homes?: WeakMap<object, AnyFunction>;
}

export type RegisteredRow = SiteRow & Registered & { module?: CompiledModule };

/** Gives the guard's own entry while that guard has a rule, and otherwise the handle's `idle`. */
export type Gate = (index: number) => GuardEntry;

/**
 * A plain `c`all, a `n`ew, a call that may `b`ind or promisify a function, one that makes a `j`SX
 * element, or an `e`lement that is not compiled yet.
 */
export type CallForm = 'c' | 'n' | 'b' | 'j' | 'e';

/** A value is `d`estructured, `i`terated, or iterated `w`ith `await`. */
export type UseForm = 'd' | 'i' | 'w';

/**
 * An entry of a file's list: a form and then the callee as written. The form is a capital where the
 * callee starts with an import. The longer kind also has what
 * the engine would quote, and the text of a statement around that.
 */
export type Listed = string | [entry: string, quoted: string, before: string, after: string];

/** Gives what to use for `value`. `index` is that of its entry, and for an argument its complement, or nothing. */
export type Route = (value: unknown, index?: number, receiver?: unknown) => unknown;

/** The route for callees and arguments, with those for `e`lements, for `n`ew, for two uses and for anything. */
export type Router = Route & Record<'e' | 'n' | 'd' | 'i' | 'any', Route>;

/** The runtime's side of a route. */
export interface Routing {
  /** `written` is the text of the callee, and `isImported` tells whether that starts with an import. */
  callee(callee: AnyFunction, receiver: unknown, written: string, isImported: boolean): AnyFunction;
  argument(value: unknown, callee: unknown, form: CallForm, written: string): unknown;
}

export type GuardCall = (
  /** `arguments`, or an array of the parameters that ends with an array of the further arguments. */
  args?: ArrayLike<unknown>,
  receiver?: unknown,
  home?: unknown,
  /** `new.target`, or for a private member a function that reaches it. */
  extra?: AnyFunction,
) => boolean;

/** It tells whether it has taken the call over. `skips` tells whether it is going to. */
export type GuardEntry = GuardCall & { skips: GuardCall };

/** Compiled code registers its functions through this; the runtime adds the members. */
export interface Handle {
  /** `home` is what an object's methods are filed under. */
  (value: unknown, index: number, extra?: unknown, home?: unknown): unknown;
  /** Keeps the module alive for as long as its functions are. */
  module: CompiledModule;
  /** It takes no call over. */
  idle: GuardEntry;
  result?: () => unknown;
  loaded: () => void;
  /** `first` is the route that the file has until then. */
  routes: (first: Route) => Router;
  router?: Router;
}

export interface CompiledModule extends ModuleTable {
  sites: RegisteredRow[];
  handle: Handle;
  /** Any object that is no function closes the gate. A compiler's helper may try to name it. */
  wire: (gate: Gate | object) => void;
  read: (binding: number) => unknown;
  write: (binding: number, value: unknown) => void;
  /** The name of its gate, by which a function's text leads here. */
  gateName: string;
  /** Its last line has run. */
  isLoaded?: boolean;
  /** A later load has taken its place, and only its own functions keep it alive. */
  isDormant?: boolean;
  /** Makes it dormant. Its next call wakes it. */
  sleep: () => void;
}

export type Connect = (
  global: typeof globalThis,
  table: string,
  calls: string,
  gateName: string,
  wire: CompiledModule['wire'],
  access: (binding: number, writes?: boolean, value?: unknown) => unknown,
  keepsDefaultName?: boolean,
) => Handle;

/** The call of `bind` or `promisify` that made a function. */
export interface Copy {
  maker: AnyFunction;
  receiver: unknown;
  args: unknown[];
}

/** The row of each registered function. */
export interface Marks {
  get(fn: object): RegisteredRow | undefined;
  set(fn: object, row: RegisteredRow): unknown;
}

export interface Hub {
  version: string;
  /** These five are taken once, since a test may replace a global and an idle path reads none. */
  parse: (text: string) => unknown;
  apply: typeof Reflect.apply;
  isArray: (value: unknown) => boolean;
  Proxy: ProxyConstructor;
  Symbol: SymbolConstructor;
  marks: Marks;
  /** By their text, which has their guard in it. Marking each would slow a loop that makes them. */
  closures: Map<string, RegisteredRow>;
  /** The first file's copy of the code that connects a file. Later files need not compile theirs. */
  connect?: Connect;
  /** `Function.prototype.toString` has been replaced. */
  hidesGuards?: boolean;
  copies: WeakMap<object, Copy>;
  /** Set while any function without a guard has a rule. */
  routing: Routing | undefined;
  /** Until the runtime loads: the latest load of each file. */
  waiting: Map<string, CompiledModule>;
  attach?: (module: CompiledModule) => void;
  /** Takes a dormant load up again, and answers as its gate would. */
  wake?: (module: CompiledModule, index?: number) => GuardEntry;
  runner?: Runner;
  /** Called once the runtime has loaded. */
  onStart?: (() => void)[];
  /** The first copy of the runtime to load. Later copies defer to it. */
  runtime?: unknown;
}

export const VERSION_CURE =
  'Install one version only, then rebuild and clear the cache (for Jest: jest --clearCache).';

/** Whichever comes first makes it: a compiled file, a host or the runtime. It goes into each file, so it names no global. */
export function hubOf(global: typeof globalThis): Hub {
  const found = (global as unknown as Partial<Record<string, Hub>>)[HUB_KEY];
  if (found) return found;
  const hub: Hub = {
    version: VERSION,
    parse: global.JSON.parse,
    apply: global.Reflect.apply,
    isArray: global.Array.isArray,
    Proxy: global.Proxy,
    Symbol: global.Symbol,
    marks: new global.WeakMap(),
    copies: new global.WeakMap(),
    closures: new global.Map<string, RegisteredRow>(),
    waiting: new global.Map<string, CompiledModule>(),
    routing: void 0,
  };
  // Jest 30 empties the objects that a test file leaves on the global, and warns where a late timer's route reads one.
  global.Object.defineProperty(hub, global.Symbol.for('$$jest-protect-from-deletion'), {
    value: [],
  });
  global.Object.defineProperty(global, HUB_KEY, { configurable: true, value: hub });
  return hub;
}
