// What compiled code and the runtime agree on. `core` writes this side; the runtime reads it.

/* eslint-disable-next-line @typescript-eslint/no-explicit-any -- the top type of callables */
export type AnyFunction = (...args: any[]) => any;

declare const BUILD_VERSION: string;
export const VERSION: string = BUILD_VERSION;

/** The one global where compiled code and the runtime meet. */
export const HUB_KEY = '__indirections__';

/** The index that tells `register` that its value was made by `bind` or `promisify`. */
export const DERIVED = -1;

export type EmptyKind =
  | 'undefined'
  | 'null'
  | 'number'
  | 'bigint'
  | 'string'
  | 'boolean'
  | 'array'
  | 'map'
  | 'set'
  | 'iterator'
  | 'asyncIterator';

export type Slot = 'value' | 'get' | 'set';

/** One function of a file, or an object literal that holds some. Absent means false. */
export interface SiteRow {
  name: string;
  kind?: 'constructor' | 'static' | 'object';
  /** Why it has no guard. */
  unguarded?: string;
  /** The row of the function it is nested in. */
  parent?: number;
  /** Evaluated once per load, so the row stands for a single function object. */
  once?: true;
  async?: true;
  generator?: true;
  arrow?: true;
  /** What DefaultValue returns, and whether in a promise. */
  empty?: EmptyKind;
  promised?: true;
  /** Its parameter defaults run ahead of the guard and ask whether to be skipped. */
  earlyDefaults?: true;
  /** An anonymous default export, which had to be given a name. */
  renamed?: true;
  /** For a class or object: the rows to look up on it when it is registered. */
  members?: number[];
  /** For a member: the row of its class or object. */
  owner?: number;
  key?: string;
  /** For a computed key: its position in the list handed to `register`. */
  keyAt?: number;
  slot?: Slot;
  /** Belongs to instances rather than to the class or object itself. */
  instance?: true;
  /** Made by a field initialiser, so it is filed under the `this` it was made for. */
  field?: true;
  private?: true;
  /** A decorator or a later property may have taken its place by the time it is looked up. */
  unsure?: true;
}

/** A module-level name. Its position is the argument of `read` and `write`. */
export interface BindingRow {
  name: string;
  /** The name that it is exported by. */
  exported?: string;
  /** Why it cannot be assigned. */
  fixed?: string;
  /** The package it is imported from. */
  from?: string;
  /** It holds the whole package, not one export. */
  whole?: true;
}

export interface ModuleTable {
  path: string;
  root: string;
  include?: string[];
  exclude?: string[];
  sites: SiteRow[];
  bindings: BindingRow[];
}

/** A row, with what `register` has learnt about it. */
export interface RegisteredRow extends SiteRow {
  value?: AnyFunction;
  /** For a member that is not `once`: its function for each class, object or instance. */
  homes?: WeakMap<object, AnyFunction>;
}

export type Gate = (index: number) => boolean;

/** `how` is the callee's source text, or the number of property reads left before the call. */
export type Route = (value: unknown, how?: string | number) => unknown;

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
  loaded?: () => void;
}

export interface CompiledModule extends ModuleTable {
  sites: RegisteredRow[];
  handle: Handle;
  idleRoute: Route;
  wire: (gate: Gate | undefined, route: Route) => void;
  read: (binding: number) => unknown;
  write: (binding: number, value: unknown) => void;
}

/** Makes a bound or promisified function again, from what `swap` gives for its source. */
export type Derivation = (swap: (source: unknown) => unknown) => unknown;

/** The row of each registered function. */
export interface Marks {
  get(fn: object): RegisteredRow | undefined;
  set(fn: object, row: RegisteredRow): unknown;
}

export interface Hub {
  version: string;
  parse: (text: string) => unknown;
  marks: Marks;
  /** The first file's copy of the code that connects a file. Later files need not compile theirs. */
  connect?: unknown;
  derived: WeakMap<object, Derivation>;
  /** Modules that loaded before the runtime. */
  waiting: CompiledModule[];
  attach?: (module: CompiledModule) => void;
  /** The first copy of the runtime to load. Later copies defer to it. */
  runtime?: unknown;
}

export const VERSION_CURE =
  'Install one version only, then rebuild and clear the cache (for Jest: jest --clearCache).';
