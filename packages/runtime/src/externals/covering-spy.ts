// After `replace(Math, 'random', …)`, `jest.spyOn(Math, 'random')` puts its own mock in the property.
// That mock calls the real function from the runner's code, where no route sees it.
import { reportMiss } from '../calls/misses';
import type { Site } from '../calls/model';
import type { AnyFunction } from '../protocol/hub';
import { printable } from '../support/preview';
import { attempt, isFunction, isMock, ownValue, sourceOf } from '../support/reflect';
import { doubleBehind } from './fakes';
import { observeRoutes } from './observers';
import { unpatched } from './patch';

/** Vitest's and Sinon's spies show no implementation, and Jest's one that only passes the call on. A stub of Sinon's has `returns`. */
function callsThrough(mock: AnyFunction & { getMockImplementation?: () => unknown }): boolean {
  if ('isSinonProxy' in mock) return !('returns' in mock);
  const body = attempt(() => mock.getMockImplementation?.());
  return !isFunction(body) || sourceOf(body).includes('original.apply(this, arguments)');
}

interface Watched {
  owner: object;
  key: string;
  site: Site;
}

/** A default on a module watches each of its functions, so they share one observer. */
const watched = new Set<Watched>();
let stopObserving: (() => void) | undefined;

function observe(callee: AnyFunction): void {
  if (!attempt(() => isMock(callee)) || doubleBehind(callee)) return;
  for (const { owner, key, site } of watched) {
    if (callee !== ownValue(owner, key) || unpatched(callee) === site.real || !callsThrough(callee))
      continue;
    reportMiss(
      { site, self: site.real, receiver: owner },
      `Another tool's spy has taken the place of ${printable(site.id)}, and calls the real one. ` +
        'Make that spy first, or use spy in its place.',
    );
  }
}

/** Lasts until the returned function is called. */
export function reportCoveringSpy(place: Omit<Watched, 'site'>, site: Site): () => void {
  const entry = { ...place, site };
  if (watched.size === 0) stopObserving = observeRoutes(observe);
  watched.add(entry);
  return () => {
    watched.delete(entry);
    if (watched.size === 0) stopObserving!();
  };
}
