import { choose, keepsRealCode } from '../calls/choose';
import type { Label, Site } from '../calls/model';
import { perform } from '../calls/perform';
import type { AnyFunction } from '../protocol/hub';
import { apply, attempt, construct, findProperty } from '../support/reflect';
import { keptUnderPromisify } from './promisified';

export function unguardedSite(real: AnyFunction, { id, spelling }: Label): Site {
  const isAsync =
    attempt(() => findProperty(real, Symbol.toStringTag))?.descriptor.value === 'AsyncFunction';
  return { id, spelling, name: id, armed: [], promised: isAsync || undefined };
}

/** The function itself in every respect, but for calls, which obey the rules of `site`. */
export function standIn(self: AnyFunction, site: Site, isForEveryone = false): AnyFunction {
  // Once a class is patched, a body that makes an instance has no other way to name it.
  let isInBody = false;
  const dispatch = (receiver: unknown, args: unknown[], newTarget?: AnyFunction): unknown => {
    const real = (given: unknown[]): unknown =>
      newTarget ? construct(self, given, newTarget) : apply(self, receiver, given);
    const verdict = newTarget && isInBody ? undefined : choose({ site, self, receiver, args });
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
  };
  const proxy: AnyFunction = new Proxy(self, {
    apply: (_, receiver, args: unknown[]) =>
      site.enclose ? site.enclose(() => dispatch(receiver, args)) : dispatch(receiver, args),
    construct: (_, args: unknown[], newTarget) =>
      dispatch(undefined, args, newTarget === proxy ? self : (newTarget as AnyFunction)) as object,
  });
  return keptUnderPromisify(site.id, proxy);
}
