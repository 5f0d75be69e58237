// What compiled code and the runtime agree on. `core` writes this side; the runtime reads it.
import type { Runner } from './runner';

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- the top type of callables */
export type AnyFunction = (...args: any[]) => any;

declare const BUILD_VERSION: string;
export const VERSION: string = BUILD_VERSION;

/** The one global where compiled code and the runtime meet. */
export const HUB_KEY = '__indirections__';

export type EmptyKind =
  | 'undefined'
  | 'null'
  | 'number'
  | 'bigint'
  | 'string'
  | 'boolean'
  | 'array'
  | 'object'
  | 'this'
  | 'map'
  | 'set'
  | 'iterator'
  | 'asyncIterator';

export type EmptyValue =
  | EmptyKind
  | { literal: string | number | boolean }
  | { bigint: string }
  | { tuple: Empty[] }
  /** A member whose value is known only once its module has run. */
  | { enum: string; member: string };

/** What DefaultValue returns, and whether in a promise. */
export interface Empty {
  empty?: EmptyValue;
  promised?: true;
}

export type Access = 'value' | 'get' | 'set';

/** One function of a file, or an object literal that holds some. Absent means false. */
export interface SiteRow extends Empty {
  name: string;
  kind?: 'constructor' | 'static' | 'object';
  /** Why it has no guard. */
  unguarded?: string;
  /** It has no id. Its name is that of the variable that it is stored in, or empty. */
  anonymous?: true;
  /** It is given to a call, and its name is that of the call's result. */
  wrapped?: true;
  /** The row of the function it is nested in. */
  parent?: number;
  /** Evaluated once per load, so the row stands for a single function object. */
  once?: true;
  async?: true;
  generator?: true;
  arrow?: true;
  /** Its parameter defaults run ahead of the guard and ask whether to be skipped. */
  earlyDefaults?: true;
  /** An anonymous default export, which had to be given a name. */
  renamed?: true;
  /** For a class or object: the rows to look up on it when it is registered. */
  members?: number[];
  /** For a class: its instances have `#private` members. */
  privateState?: true;
  /** For a member: the row of its class or object. */
  owner?: number;
  key?: string;
  /** For a computed key: its position in the list handed to `register`. */
  keyAt?: number;
  access?: Access;
  /** Belongs to instances rather than to the class or object itself. */
  instance?: true;
  /** Made by a field initialiser, so it is filed under the `this` it was made for. */
  field?: true;
  private?: true;
  /** A decorator or a later property may have taken its place by the time it is looked up. */
  mayBeOverwritten?: true;
}

/** A module-level name. Its position is the argument of `read` and `write`. */
export interface BindingRow {
  name: string;
  /** The name that it is exported by. */
  exported?: string;
  /** Why it cannot be assigned. */
  fixed?: string;
  /** The package it is imported from, by which that package's functions are named. */
  from?: string;
  /** It holds the whole package, not one export. */
  whole?: true;
  /** A call or a condition gave its value, which may be a function without a guard. */
  made?: true;
  /** The keys of the exports that hold a copy of it. The empty key is the default or whole export. */
  copiedTo?: string[];
  /** What it is a copy of: a `require` of a file of the project, and the key that was taken. */
  copyOf?: [specifier: string, key: string];
}

export interface ModuleTable {
  path: string;
  root: string;
  include?: string[];
  exclude?: string[];
  strict?: boolean;
  sites: SiteRow[];
  bindings: BindingRow[];
}

/** A row, with what `register` has learnt about it. */
export interface RegisteredRow extends SiteRow {
  module?: CompiledModule;
  value?: AnyFunction;
  /** For a member that is not `once`: its function for each class, object or instance. */
  homes?: WeakMap<object, AnyFunction>;
}

export type Gate = (index: number) => boolean;

/**
 * A plain `c`all, a `n`ew, a call that may `b`ind or promisify a function, one that makes a `j`SX
 * element, or an `e`lement that is not compiled yet.
 */
export type CallForm = 'c' | 'n' | 'b' | 'j' | 'e';

/** Gives what to use for `value`. `index` numbers the call, and is its complement for an argument. */
export type Route = (value: unknown, index: number, receiver?: unknown) => unknown;

/** The route for callees, with those for `a`rguments, for `n`ew and for anything. */
export type Router = Route & Record<'a' | 'n' | 'any', Route>;

/** The runtime's side of a route. */
export interface Routing {
  /** `written` is the text of the callee. */
  callee(callee: AnyFunction, receiver: unknown, written: string): AnyFunction;
  argument(value: unknown, callee: unknown, form: CallForm, written: string): unknown;
}

export type GuardCall = (
  index: number,
  home: unknown,
  receiver: unknown,
  args?: ArrayLike<unknown>,
  /** `new.target`, or for a private member a function that reaches it. */
  extra?: AnyFunction,
) => boolean;

/** Compiled code registers its functions through this; the runtime adds the members. */
export interface Handle {
  (value: unknown, index: number, extra?: unknown): unknown;
  /** Keeps the module alive for as long as its functions are. */
  module: CompiledModule;
  enter?: GuardCall;
  skips?: GuardCall;
  result?: () => unknown;
  loaded: () => void;
  routes: (calls: string) => Router;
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
  gateName: string,
  wire: CompiledModule['wire'],
  read: CompiledModule['read'],
  write: CompiledModule['write'],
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
  /** These three are taken once, since a test may replace a global and an idle path reads none. */
  parse: (text: string) => unknown;
  apply: typeof Reflect.apply;
  Proxy: ProxyConstructor;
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
  /** Takes a dormant load up again, and tells whether its guard at `index` has a rule. */
  wake?: (module: CompiledModule, index?: number) => boolean;
  runner?: Runner;
  /** Called once the runtime has loaded. */
  onStart?: (() => void)[];
  /** The first copy of the runtime to load. Later copies defer to it. */
  runtime?: unknown;
}

export const VERSION_CURE =
  'Install one version only, then rebuild and clear the cache (for Jest: jest --clearCache).';
