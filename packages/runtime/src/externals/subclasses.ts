// `super()` calls whatever a class inherits from, so a stand-in takes that place for a while.
import { loadedModules, siteOf } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { attempt, prototypeChainOf, getPrototypeOf, isClass } from '../support/reflect';
import { observeRoutes, standInFor } from './route';

/** For each base class, how many rules need it and the classes that were moved. */
const moves = new Map<AnyFunction, { users: number; classes: Set<object> }>();

/** Moves those of `candidates` that extend `base`. */
function move(base: AnyFunction, candidates: (object | undefined)[]): void {
  for (const candidate of candidates) {
    if (!candidate || getPrototypeOf(candidate) !== base) continue;
    if (Reflect.setPrototypeOf(candidate, standInFor(base)!))
      moves.get(base)?.classes.add(candidate);
  }
}

export const moveSubclassesIn = (base: AnyFunction, modules = loadedModules()): void =>
  move(
    base,
    modules.flatMap(({ sites }) => sites.map((site) => site.value)),
  );

/** Lasts until the returned function is called. */
export function catchSuperCalls(base: AnyFunction): () => void {
  const state = moves.get(base) ?? { users: 0, classes: new Set<object>() };
  moves.set(base, state);
  state.users++;
  // A class that a function makes is met when it is constructed.
  const stop = observeRoutes((callee) => {
    const chain = attempt(() => (isClass(callee) ? prototypeChainOf(callee) : [])) ?? [];
    move(
      base,
      chain.filter((link) => link === callee || siteOf(link)),
    );
  });
  return () => {
    stop();
    if (--state.users > 0) return;
    moves.delete(base);
    for (const moved of state.classes) Reflect.setPrototypeOf(moved, base);
  };
}
