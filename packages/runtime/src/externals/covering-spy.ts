// After `replace(Math, 'random', …)`, `jest.spyOn(Math, 'random')` puts its own mock in the property.
// That mock calls the real function from the runner's code, where no route sees it.
import { reportMiss } from '../calls/misses';
import type { Site } from '../calls/model';
import type { AnyFunction } from '../protocol/hub';
import { printable } from '../support/preview';
import { attempt, isFunction, isMock, ownValue, sourceOf } from '../support/reflect';
import { observeRoutes } from './observers';
import { unpatched } from './patch';

/** Vitest's and Sinon's spies show no implementation, and Jest's one that only passes the call on. */
function callsThrough(mock: AnyFunction & { getMockImplementation?: () => unknown }): boolean {
  const body = attempt(() => mock.getMockImplementation?.());
  return !isFunction(body) || sourceOf(body).includes('original.apply(this, arguments)');
}

/** Lasts until the returned function is called. */
export const reportCoveringSpy = (
  { owner, key }: { owner: object; key: string },
  site: Site,
): (() => void) =>
  observeRoutes((callee) => {
    if (callee !== ownValue(owner, key) || unpatched(callee) === site.real) return;
    if (!isMock(callee) || !callsThrough(callee)) return;
    reportMiss(
      { site, self: site.real, receiver: owner },
      `Another tool's spy has taken the place of ${printable(site.id)}, and calls the real one. ` +
        'Make that spy first, or use spy in its place.',
    );
  });
