import { undisturbed } from '../support/bookkeeping';
import { Rank, type Site } from '../calls/model';
import { addRule, arm } from '../calls/rules';
import { carrier, currentPosition } from '../contexts/context';
import { expectFunction } from '../contexts/isolate';
import { knownOrigin } from '../externals/origins';
import { patchBehind, unpatched } from '../externals/patch';
import { externalSite } from '../externals/substitutes';
import { isInstrumented, packageOf } from '../calls/callers';
import { guardOf } from '../calls/loads';
import { observeRoutes } from '../externals/observers';
import { allContactSites } from '../outside/install';
import type { AnyFunction } from '../protocol/hub';
import { isProxy, nodeModule } from '../support/platform';
import {
  attempt,
  builtInNameOf,
  isInstance,
  isMock,
  isNative,
  isPromise,
  isThenable,
} from '../support/reflect';
import { isLibraryObject } from '../targets/resources';
import { Trace, type TracedCall } from './trace-tree';

const MOST_CALLS = 1000;

function settle(call: TracedCall, state: 'returned' | 'threw', value: unknown): void {
  call.state = state;
  call[state === 'threw' ? 'error' : 'result'] = value;
}

function follow(call: TracedCall, proceed: () => unknown): unknown {
  try {
    const result = proceed();
    if (!isPromise(result)) settle(call, 'returned', result);
    else {
      result.then(
        (value) => settle(call, 'returned', value),
        (error: unknown) => settle(call, 'threw', error),
      );
    }
    return result;
  } catch (error) {
    settle(call, 'threw', error);
    throw error;
  }
}

/** A bound function or a Proxy's member has no file to tell by, and nor has any function in a browser. */
function isOfLibrary(fn: AnyFunction, receiver: unknown): boolean {
  if (packageOf(fn) !== undefined) return true;
  const hasFile = !isNative(fn) && nodeModule('inspector') !== undefined;
  if (hasFile || builtInNameOf(fn) !== undefined || isInstrumented(fn) || isMock(fn)) return false;
  return isProxy(receiver) || (isLibraryObject(receiver) && isInstance(receiver));
}

/** Records the calls made while `tree` is current, until the returned function is called. */
function watch(tree: Trace<unknown>): () => void {
  let recorded = 0;
  /** A method of a library's object has no id, so it is shown as the code has last written it. */
  const libraryMethods = new WeakMap<object, string>();
  const isTraced = (): boolean => currentPosition().traced?.has(tree) === true;
  const around = (site: Site, args: unknown[], proceed: () => unknown): unknown => {
    if (recorded === MOST_CALLS) {
      tree.omitted++;
      return proceed();
    }
    recorded++;
    const call: TracedCall = {
      id: libraryMethods.get(site.real!) || site.id,
      args,
      result: undefined,
      error: undefined,
      state: 'pending',
      external: !site.module,
      ...(site.isOutside && { outside: true }),
      calls: [],
    };
    const position = currentPosition();
    const traced = undisturbed(() => {
      position.traced!.get(tree)!.push(call);
      return new Map(position.traced).set(tree, call.calls);
    });
    return follow(call, () => carrier.within({ ...position, traced }, proceed));
  };
  const aim = {
    rank: Rank.everything,
    covers: (site: Site) => site.kind !== 'anonymous',
    accepts: isTraced,
  };
  const { rule, restore } = addRule({ kind: 'trace', around }, [aim], {});
  // A platform may refuse a kind of contact, which must not end a trace of the calls.
  for (const site of allContactSites()) attempt(() => arm(rule, aim, site));
  const met = new WeakSet<object>();
  const stopObserving = observeRoutes((callee, receiver, written) => {
    if (guardOf(callee) || !isTraced()) return;
    const real = unpatched(callee);
    if (!met.has(callee)) {
      // An argument has no text of its own, and may be called later.
      if (written) met.add(callee);
      const origin = knownOrigin(real);
      // `process` inherits `on`, as any emitter does.
      const isInherited =
        origin?.place &&
        !Object.hasOwn(origin.place.owner, origin.place.key) &&
        receiver !== origin.place.owner;
      if (written && (origin ? isInherited : isOfLibrary(real, receiver)))
        libraryMethods.set(real, '');
      const label = origin ?? (libraryMethods.has(real) && { id: written, spelling: written });
      const site = patchBehind(callee)?.sites[0] ?? (label && externalSite(real, label));
      if (site && !rule.sites.has(site)) arm(rule, aim, site);
    }
    if (libraryMethods.has(real) && written)
      libraryMethods.set(real, written.replaceAll('@', '(…)'));
  });
  return () => (stopObserving(), restore());
}

/** Runs `fn` and gives the tree of the calls it made. What it throws is kept, not thrown. */
export function trace<Result>(
  fn: () => Result,
): [Result] extends [never]
  ? Trace<never>
  : Result extends PromiseLike<infer Value>
    ? Promise<Trace<Value>>
    : Trace<Result>;
export function trace(fn: () => unknown): unknown {
  expectFunction(fn, 'trace(fn)');
  const tree = new Trace<unknown>();
  const returned = (result: unknown): unknown => Object.assign(tree, { result });
  const threw = (error: unknown): unknown => Object.assign(tree, { error });
  const position = currentPosition();
  const traced = new Map(position.traced).set(tree, tree.calls);
  const stop = undisturbed(() => watch(tree));
  try {
    const result = carrier.carry({ ...position, traced }, fn, stop);
    return isThenable(result) ? result.then(returned, threw) : returned(result);
  } catch (error) {
    return threw(error);
  }
}
