// After `replace(Math, 'random', …)`, `jest.spyOn(Math, 'random')` puts its own mock in the property.
// That mock calls the real function from the runner's code, where no route sees it. A library may
// assign a method anew too, as pino does when its level changes.
import { reportMiss } from '../calls/misses';
import type { Site } from '../calls/model';
import type { AnyFunction } from '../protocol/hub';
import { isProxy } from '../support/platform';
import { printable } from '../support/preview';
import { attempt, isMock, ownValue } from '../support/reflect';
import { doubleBehind } from './fakes';
import { observeRoutes } from './observers';
import { callsThrough, isAnyToolsMock } from './other-mocks';
import { patchBehind, unpatched } from './patch';

interface Watched {
  key: PropertyKey;
  site: Site;
}

/** A default on a module watches each of its functions, so they share one observer. */
const watchedByOwner = new Map<object, Set<Watched>>();
let stopObserving: (() => void) | undefined;

function report(callee: AnyFunction, owner: object, site: Site): void {
  const call = { site, self: site.real, receiver: owner };
  const id = printable(site.id);
  if (!isAnyToolsMock(callee)) {
    // The test itself may have assigned it.
    const line = `Another function was assigned to ${id} after the setting was made, and ran in its place. Make the setting after that.`;
    reportMiss(call, line, { mayBeMeant: true });
  } else if (callsThrough(callee, site.real!)) {
    reportMiss(
      call,
      `Another tool's spy has taken the place of ${id}, and calls the real one. Make that spy first, or use spy in its place.`,
    );
  }
}

function observe(callee: AnyFunction, receiver: unknown): void {
  // A global, or a named import, is called without its owner.
  const mayBeMock = attempt(() => isProxy(callee) || isMock(callee));
  for (const owner of mayBeMock ? watchedByOwner.keys() : [receiver as object]) {
    for (const { key, site } of watchedByOwner.get(owner) ?? []) {
      const isCovered = callee === ownValue(owner, key) && unpatched(callee) !== site.real;
      if (isCovered && !patchBehind(callee) && !doubleBehind(callee)) report(callee, owner, site);
    }
  }
}

/** Lasts until the returned function is called. */
export function reportCovering(
  { owner, key }: { owner: object; key: PropertyKey },
  site: Site,
): () => void {
  const entry = { key, site };
  const entries = watchedByOwner.get(owner) ?? new Set();
  if (watchedByOwner.size === 0) stopObserving = observeRoutes(observe);
  watchedByOwner.set(owner, entries.add(entry));
  return () => {
    entries.delete(entry);
    if (entries.size === 0) watchedByOwner.delete(owner);
    if (watchedByOwner.size === 0) stopObserving!();
  };
}
