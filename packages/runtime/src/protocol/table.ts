// The table that each compiled file carries: its functions and its module-level names.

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

/** Which function of a property. */
export type Access = 'value' | 'get' | 'set';

/** In every row, a flag that is absent is false. */
interface Row {
  name: string;
  /** Why it has no guard. */
  unguarded?: string;
  /** That is because it was not found in a compiler's output. */
  removed?: true;
  /** The row of the function it is nested in. */
  parent?: number;
  /** Evaluated once per load, so the row stands for a single function object. */
  once?: true;
}

/** What a function's own text tells. */
export interface Traits extends Empty {
  async?: true;
  generator?: true;
  arrow?: true;
  /** A compiler has taken its `async` or `*` away, so the runtime makes this of a replacement's result. */
  makes?: 'promise' | 'generator' | 'asyncGenerator';
  /** Its parameter defaults run ahead of the guard and ask whether to be skipped. */
  earlyDefaults?: true;
}

/** A declaration, or a function that is stored under a name. */
export interface FunctionRow extends Row, Traits {
  kind?: undefined;
  /** It is given to a call, and its name is that of the call's result. */
  wrapped?: true;
  /** An anonymous default export, which had to be given a name. */
  renamed?: true;
}

/** A function with no id. At the top level its name is that of the variable that it is stored in. */
export interface AnonymousRow extends Row, Traits {
  kind: 'anonymous';
  /** Another function makes it and hands it out. Only its value leads to it. */
  closure?: true;
}

interface MemberRow extends Row, Traits {
  /** The row of its class. A method of an object literal has none. */
  owner?: number;
  key?: string;
  /** Belongs to instances rather than to the class itself. */
  instance?: true;
  private?: true;
}

/** It is looked up on its class or object when that is registered. */
export interface MethodRow extends MemberRow {
  kind: 'method';
  /** For a computed key: its position in the list handed to `register`. */
  keyAt?: number;
  access?: Exclude<Access, 'value'>;
  /** By a decorator or a later property, before it is looked up. */
  mayBeOverwritten?: true;
}

/** It is made for each `this`, and filed under that. */
export interface FieldRow extends MemberRow {
  kind: 'field';
  owner: number;
}

/** It stands for the class too. */
export interface ConstructorRow extends Row, Omit<Traits, 'async' | 'generator'> {
  kind: 'constructor';
  /** The rows of its methods. */
  members?: number[];
  renamed?: true;
  /** Its instances have `#private` members. */
  privateState?: true;
  /** The keys of its instances that it declares and gives no function. */
  declares?: string[];
  /** Those of them that are abstract methods. */
  abstracts?: string[];
  /** By a decorator. */
  mayBeOverwritten?: true;
}

/** All the static initialisers of a class. */
export interface StaticRow extends Row {
  kind: 'static';
  owner: number;
}

/** An object literal that has methods. It has no guard itself. */
export interface ObjectRow extends Row {
  kind: 'object';
  members: number[];
}

type KeysOfAny<Union> = Union extends unknown ? keyof Union : never;

/** Any field can be read on the union, but each kind can be given only its own. */
type OneOf<Union, All = Union> = Union extends unknown
  ? Union & { [Key in Exclude<KeysOfAny<All>, keyof Union>]?: undefined }
  : never;

export type SiteRow = OneOf<
  FunctionRow | AnonymousRow | MethodRow | FieldRow | ConstructorRow | StaticRow | ObjectRow
>;

export type RowOf<Kind> = Extract<
  SiteRow,
  Kind extends undefined ? { kind?: Kind } : { kind: Kind }
>;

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

/** The option `strict`. */
export type Strictness = boolean | 'test';

export interface ModuleTable {
  path: string;
  root: string;
  include?: string[];
  exclude?: string[];
  strict?: Strictness;
  /** A framework has split the file into several modules, and another may hold what this one lacks. */
  isPart?: boolean;
  sites: SiteRow[];
  bindings: BindingRow[];
}
