import type { Context } from '../contexts/context';
import type { AnyFunction, CompiledModule, Gate, GuardEntry } from '../protocol/hub';
import type { Registered, SiteRow } from '../protocol/hub';
import type { Behavior, Stopped } from './behaviors';
import type { PendingCall } from './perform';
import type { Recorder } from './recorder';

/** How a function without an id of its own is named in messages, and in a `replace` call. */
export interface Label {
  id: string;
  /** Empty where the test has no way to name it. */
  spelling: string;
}

/** A place where calls can be caught: a guard, a patched property or an external function. */
export type Site = SiteRow &
  Registered & {
    id: string;
    /** The rules that may apply here. Replaced, never changed, so a dispatch can iterate it. */
    armed: readonly Armed[];
    /** Present where the site is a guard. */
    module?: LoadedModule;
    /** The routes lead to it. */
    isExternal?: true;
    /** It catches contacts with the outside, and no calls of a function. */
    isOutside?: true;
    /** Makes the error for a contact that is stopped. */
    errorFor?: Stopped['errorFor'];
    /** For a site without a guard: the function whose calls it catches. */
    real?: AnyFunction;
    /** It is the patch of a getter. */
    isGetter?: boolean;
    /** Gives the line that would give it a body, where that is no `replace` call. */
    cure?: () => string;
    /** How a test names it in a `replace` call, where an id will not do. */
    spelling?: string;
    /** Called when the site gains its first rule or loses its last. */
    toggled?: (isArmed: boolean) => void;
    /** Runs each call that comes to its stand-in. */
    enclose?: (dispatch: () => unknown) => unknown;
  };

export type GuardSite = Site & {
  index: number;
  module: LoadedModule;
  /** Made when its guard first asks. */
  entry?: GuardEntry;
};

export interface LoadedModule extends CompiledModule {
  sites: GuardSite[];
  armedSites: number;
  /** For each site, 1 while it has a rule. Quicker to read than the sites, whose shapes vary. */
  open: Uint8Array;
  gate: Gate;
}

export interface Invocation {
  site: Site;
  /** The function object that was called, where it is known. */
  self: AnyFunction | undefined;
  receiver: unknown;
  /** Absent ahead of a constructor's first line. */
  args?: unknown[];
}

/** The most specific wins. */
export const Rank = {
  everything: 0,
  selector: 1,
  owner: 2,
  function: 3,
  instance: 4,
} as const;

/** Some of the calls that a rule is about. */
export interface Aim {
  rank: number;
  /** One site, or else `covers`, which is asked of every guard in `path` or in all files. */
  site?: Site;
  path?: string;
  covers?: (site: GuardSite) => boolean;
  /** `covers` is asked of anonymous closures, and of no other guard. */
  isAtClosure?: boolean;
  accepts?: (invocation: Invocation) => boolean;
  /** Its rule records a call also where another rule wins. */
  listsEveryCall?: boolean;
  /** More aims, at what the variables of a module in `path` turn out to hold once it has loaded. */
  variables?: (module: LoadedModule, isSpared: (name: string) => boolean) => Aim[];
  /** Finds its sites as calls come, until the returned function is called. */
  watch?: (found: (site: Site) => void) => () => void;
}

export interface BodyAction {
  kind: 'replace' | 'wrap';
  body: AnyFunction;
  /** Called each time that it is about to run. */
  onUse?: () => void;
}

export interface DefaultAction {
  kind: 'default';
  behavior: Behavior;
  /** May know a better name for a call than its site does. */
  labelOf?: (call: Invocation) => (Label & { shown: string }) | undefined;
}

export type Action =
  | BodyAction
  /** Gives the empty value, with the rank of a body. */
  | { kind: 'empty' }
  | DefaultAction
  /** A default that another package carries out. */
  | { kind: 'default'; behavior: 'Intercept'; handle: (call: PendingCall) => unknown }
  | { kind: 'spy' }
  | { kind: 'trace'; around: (site: Site, args: unknown[], proceed: () => unknown) => unknown };

export interface Rule {
  /** A newer rule has a greater one. */
  serial: number;
  action: Action;
  aims: Aim[];
  except: Aim[];
  context: Context;
  /** A hook has set it, and not a test. */
  isShared: boolean;
  recorder: Recorder | undefined;
  /** Present once a mock method has set a body. */
  answers?: {
    /** It goes before `action`. */
    bodyFor(args: unknown[] | undefined, site: Site): BodyAction | undefined;
    isSavedOriginal(invocation: Invocation): boolean;
    /** One of them is an implementation, and not a plain result. */
    readonly runsCode: boolean;
  };
  /** What the test holds of it, and the owner of the member that it names. */
  handle?: { indirection: object; owner: unknown };
  sites: Set<Site>;
  /** Each ends something that lasts as long as the rule, such as the watch of an aim. */
  watches: (() => void)[];
}

export interface Armed {
  rule: Rule;
  aim: Aim;
}
