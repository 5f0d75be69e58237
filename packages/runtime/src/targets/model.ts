import type { Aim, GuardSite, LoadedModule } from '../calls/model';
import type { Origin } from '../externals/origins';
import type { Label } from '../calls/model';
import type { OutsideScope } from '../outside/scopes';
import type { AnyFunction } from '../protocol/hub';
import type { Hidden, Property } from './members';
import type { Owner } from './owners';

export interface ReplaceOptions {
  /** For a function without a guard: patch its property or variable, so that all code sees it. */
  everywhere?: boolean;
}

/** The objects that a scope has taken in, which may refer to each other. */
type Seen = Set<object>;

/** What each kind of target holds. `resolve.ts` says what it stands for. */
interface Kinds {
  /** `verify` may refuse the site, as soon as it is known. */
  id: { id: string; verify?: (site: GuardSite) => void } & ReplaceOptions;
  selector: { text: string };
  function: { fn: AnyFunction; rank: number; origin?: Origin } & ReplaceOptions;
  component: { holder: object; key: string; fn: AnyFunction };
  /** `ownerName` gives what the test calls the owner, for a message. */
  member: {
    owner: object;
    key: PropertyKey;
    ownerName?: () => string | undefined;
  } & ReplaceOptions;
  fake: { value: object; seen: Seen };
  scope: { value: object };
  outside: { scope: OutsideScope; isException: boolean };
  callable: { fn: AnyFunction; outerRank: number | undefined; seen: Seen };
  namespace: { namespace: object; seen: Seen };
  members: { owner: Owner; seen: Seen };
  package: { name: string; exported: unknown[] };
  libraryObject: { root: object; name: string; rank: number } & ReplaceOptions;
  /** `find` is asked of each module in `path`, or of all, once it has loaded. */
  variables: Pick<Aim, 'path'> & {
    find: (module: LoadedModule, isSpared: (name: string) => boolean) => Step[];
  };
  property: { owner: Owner; property: Property } & ReplaceOptions;
  hidden: { owner: Owner; hidden: Hidden };
  /** Without `fn`, every function that is made from the row's source. */
  guarded: { site: GuardSite; fn?: AnyFunction; rank: number };
  external: { fn: AnyFunction; origin: Origin; rank: number } & ReplaceOptions;
  patch: { owner: Owner; property: Property } & ReplaceOptions;
  key: { owner: object; key: PropertyKey; label: Label; rank: number };
  /** `member` is given where `fn` is replaced only as that member. */
  reloaded: {
    fn: AnyFunction;
    label: Label;
    rank: number;
    member?: { owner: object; key: PropertyKey };
  };
}

export type Kind = keyof Kinds;

export type TargetOf<Each extends Kind> = Kinds[Each] & {
  kind: Each;
  /** Takes its place where it leads to no aim. */
  otherwise?: () => Step[];
};

export type Target = { [Each in Kind]: TargetOf<Each> }[Kind];

/** What a target resolves to: an aim, or a narrower target. */
export type Step = (Target | Aim) & {
  /** Narrows it to calls made on this object, or on what inherits from it. */
  onlyOn?: object;
  /** Narrows it to calls made while this holds. */
  onlyWhen?: () => boolean;
};
