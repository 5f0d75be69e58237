// The runtime's side of a guard: what compiled code calls once its gate is open.
import type { AnyFunction, GuardEntry } from '../protocol/hub';
import { apply, attempt, inheritsFrom, isObject } from '../support/reflect';
import { choose, keepsRealCode, type Verdict } from './choose';
import type { GuardSite, Invocation, Label, LoadedModule } from './model';
import { asInstance, callOriginal, holdsPass, usePass } from './original';
import { perform, type PendingCall } from './perform';
import { markGuard } from './stacks';

// Under Jest, reading a global takes longer than the rest of a call.
const List = Array;
const { isArray: isList } = Array;

let lastResult: unknown;

/** Whether each class skips its static initialisers. They ask one by one, and get one answer. */
const staticsSkipped = new WeakMap<object, boolean>();

function privateSelf(
  site: GuardSite,
  home: unknown,
  receiver: unknown,
  reach: AnyFunction,
): AnyFunction | undefined {
  if (site.access) return reach;
  const holder = site.instance ? receiver : (site.module.sites[site.owner!]!.value ?? home);
  const self = attempt(() => apply(reach, holder, []) as AnyFunction) ?? site.value;
  // Remembered for a later call that comes detached from its instance.
  if (site.once) site.value = self;
  return self;
}

function selfOf(
  site: GuardSite,
  home: unknown,
  receiver: unknown,
  extra?: AnyFunction,
): AnyFunction | undefined {
  if (site.kind === 'method' && site.private) return privateSelf(site, home, receiver, extra!);
  if (site.once) return site.value;
  if (site.homes) return site.homes.get(home as object);
  return typeof home === 'function' && !site.mayBeOverwritten ? (home as AnyFunction) : undefined;
}

/**
 * Where the real code is to run but cannot be started a second time, the call is recorded
 * without a result and goes on in place. A generator has evaluated its parameters by now.
 */
const goesOnInPlace = (verdict: Verdict, { site, self }: Invocation): boolean =>
  keepsRealCode(verdict) && (!self || site.generator === true);

/** An arrow gives its parameters, and then an array of the further arguments. */
function listed(given: ArrayLike<unknown>): ArrayLike<unknown> {
  if (!isList(given)) return given;
  const last = given.length - 1;
  const further = given[last] as unknown[];
  const all = new List<unknown>(last + further.length);
  for (let index = 0; index < all.length; index++)
    all[index] = index < last ? given[index] : further[index - last];
  return all;
}

function argumentsOf(site: GuardSite, given: ArrayLike<unknown>): unknown[] {
  let { length } = given;
  // An arrow cannot tell a missing argument from an undefined one.
  while (site.arrow && length > 0 && given[length - 1] === undefined) length--;
  const args = new List<unknown>(length);
  for (let index = 0; index < length; index++) args[index] = given[index];
  return args;
}

function realBody(
  verdict: Verdict,
  invocation: Invocation,
  newTarget: AnyFunction | undefined,
): PendingCall['real'] {
  const { self, receiver } = invocation;
  const real = (args: unknown[]): unknown => callOriginal(invocation, args, newTarget);
  if (verdict.action?.kind !== 'wrap' || newTarget) return real;
  const prototype: unknown = self?.prototype;
  return isObject(prototype) && inheritsFrom(receiver, prototype)
    ? (args: unknown[]) => asInstance(real(args), receiver)
    : real;
}

/** Closures of one source share a guard, but messages and records call each by its own name. */
const closureSites = new WeakMap<object, GuardSite>();

export function labelClosure(fn: AnyFunction, site: GuardSite, label: Label): void {
  closureSites.set(
    fn,
    Object.assign(Object.create(site) as GuardSite, { id: label.id, spelling: label.spelling }),
  );
}

/** Each does with a replacement what the keyword would have done that a compiler has taken away. */
const MAKERS = {
  promise: async (run: () => unknown): Promise<unknown> => await run(),
  *generator(run: () => unknown): Generator<unknown, unknown> {
    return yield* (run() ?? []) as Generator<unknown, unknown>;
  },
  async *asyncGenerator(run: () => unknown): AsyncGenerator<unknown, unknown> {
    return yield* (run() ?? []) as AsyncGenerator<unknown, unknown>;
  },
};

function enter(
  site: GuardSite,
  home: unknown,
  receiver: unknown,
  given?: ArrayLike<unknown>,
  extra?: AnyFunction,
): boolean {
  if (holdsPass(site, receiver, given)) {
    usePass();
    return false;
  }
  const self = selfOf(site, home, receiver, extra);
  const args = argumentsOf(site, given!);
  const invocation = { site, self, receiver, args };
  const verdict = choose(invocation);
  if (!verdict) return false;
  const inPlace = goesOnInPlace(verdict, invocation);
  const newTarget = site.private
    ? undefined
    : (extra ?? (site.kind === 'constructor' ? self : undefined));
  const named = (site.closure && closureSites.get(self!)) || site;
  if (site.async && keepsRealCode(verdict)) markGuard(named);
  const real = inPlace ? () => undefined : realBody(verdict, invocation, newTarget);
  const call = { site: named, self, receiver, args, newTarget, real };
  const result =
    site.makes && !keepsRealCode(verdict)
      ? MAKERS[site.makes](() => perform(verdict, call))
      : perform(verdict, call);
  if (inPlace) return false;
  lastResult = site.generator ? (result ?? []) : result;
  return true;
}

function skipsStatics(site: GuardSite, owner: object): boolean {
  if (!staticsSkipped.has(owner)) {
    const invocation = { site, self: undefined, receiver: owner };
    const verdict = choose(invocation);
    staticsSkipped.set(owner, verdict !== undefined && !keepsRealCode(verdict));
    if (verdict) {
      perform(verdict, { ...invocation, args: [], newTarget: undefined, real: () => undefined });
    }
  }
  return staticsSkipped.get(owner)!;
}

/** Tells code that runs ahead of the guard whether the guard will take the call over. */
function skips(
  site: GuardSite,
  home: unknown,
  receiver: unknown,
  given?: ArrayLike<unknown>,
  extra?: AnyFunction,
): boolean {
  if (site.kind === 'static') return skipsStatics(site, receiver as object);
  if (holdsPass(site, receiver, given)) return false;
  const args = given && argumentsOf(site, given);
  const invocation = { site, self: selfOf(site, home, receiver, extra), receiver, args };
  const verdict = choose(invocation);
  return verdict !== undefined && !goesOnInPlace(verdict, invocation);
}

function takeResult(): unknown {
  const result = lastResult;
  lastResult = undefined;
  return result;
}

function entryOf(site: GuardSite): GuardEntry {
  const entry: GuardEntry = (args, receiver, home, extra) =>
    enter(site, home, receiver, args && listed(args), extra);
  entry.skips = (args, receiver, home, extra) =>
    skips(site, home, receiver, args && listed(args), extra);
  return entry;
}

export function serveGuards(module: LoadedModule): void {
  const { handle, sites, open } = module;
  const { idle } = handle;
  module.gate = (index) =>
    open[index] === 1 ? (sites[index]!.entry ??= entryOf(sites[index]!)) : idle;
  handle.result = takeResult;
}
