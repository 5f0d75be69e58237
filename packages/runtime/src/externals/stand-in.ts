import { choose, keepsRealCode, type Verdict } from '../calls/choose';
import { guardOf } from '../calls/loads';
import type { Invocation, Label, Site } from '../calls/model';
import { callOriginal } from '../calls/original';
import { perform } from '../calls/perform';
import type { AnyFunction } from '../protocol/hub';
import { apply, attempt, construct, findProperty } from '../support/reflect';
import { undisturbed } from '../support/bookkeeping';
import { keptUnderPromisify } from './promisified';

export function unguardedSite(real: AnyFunction, { id, spelling }: Label): Site {
  const isAsync =
    attempt(() => findProperty(real, Symbol.toStringTag))?.descriptor.value === 'AsyncFunction';
  return { id, spelling, name: id, armed: [], promised: isAsync || undefined, real };
}

export interface StandInOptions {
  /** The other sites that the call would pass on its way to the function. */
  further?: Site[];
  /** Gives what runs as the real code, where that is not the function itself. */
  code?: () => AnyFunction;
  isForEveryone?: boolean;
}

/** The guard will come to the same winner, and tell its own watchers. */
function leftToGuard({ watchers }: Verdict, guard: Site): Verdict | undefined {
  const others = watchers?.filter((rule) => !rule.sites.has(guard));
  return others?.length ? { winner: undefined, action: undefined, watchers: others } : undefined;
}

/**
 * The function itself in every respect, but for calls. A call may pass a route, a patched property
 * and a guard in turn, and the rules of all three are weighed together here, once.
 */
export function standIn(self: AnyFunction, site: Site, options: StandInOptions = {}): AnyFunction {
  const { further = [], code = () => self, isForEveryone = false } = options;
  const guard = undisturbed(() => guardOf(self));
  const others = guard ? [...further, guard] : further;
  // Once a class is patched, a body that makes an instance has no other way to name it.
  let isInBody = false;

  function dispatch(receiver: unknown, args: unknown[], newTarget?: AnyFunction): unknown {
    const invocation: Invocation = { site, self, receiver, args };
    let real = (given: unknown[]): unknown =>
      newTarget ? construct(code(), given, newTarget) : apply(code(), receiver, given);
    let verdict = newTarget && isInBody ? undefined : choose(invocation, others);
    if (verdict && guard?.armed.length) {
      if (verdict.winner && verdict.site !== guard)
        real = (given) => callOriginal({ site: guard, self, receiver }, given, newTarget);
      else verdict = undisturbed(() => leftToGuard(verdict!, guard));
    }
    if (!verdict) return real(args);
    const wasInBody = isInBody;
    isInBody = isForEveryone && !keepsRealCode(verdict);
    try {
      return perform(verdict, { site, self, receiver, args, newTarget, real });
    } catch (error) {
      if (site.promised) return Promise.reject(error);
      throw error;
    } finally {
      isInBody = wasInBody;
    }
  }

  const proxy: AnyFunction = new Proxy(self, {
    apply(_, receiver, args: unknown[]) {
      const enclose = site.enclose ?? further[further.length - 1]?.enclose;
      return enclose ? enclose(() => dispatch(receiver, args)) : dispatch(receiver, args);
    },
    construct: (_, args: unknown[], newTarget) =>
      dispatch(undefined, args, newTarget === proxy ? self : (newTarget as AnyFunction)) as object,
  });
  return keptUnderPromisify(site.id, proxy);
}
