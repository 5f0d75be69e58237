// `super()` calls whatever a class inherits from, so a stand-in takes that place for a while.
import { siteOf } from '../calls/loads';
import type { LoadedModule } from '../calls/model';
import type { AnyFunction } from '../protocol/hub';
import { attempt, prototypeChainOf, getPrototypeOf, isClass } from '../support/reflect';
import { observeRoutes } from './observers';
import { standInFor } from './substitutes';

/** For each base class, how many rules need it and the classes that were moved. */
const moves = new Map<unknown, { users: number; classes: Set<object> }>();

/** Moves those of `candidates` that extend a class with a rule. */
function move(candidates: (object | undefined)[]): void {
  for (const candidate of candidates) {
    const base = candidate && (getPrototypeOf(candidate) as AnyFunction);
    if (base && moves.has(base) && Reflect.setPrototypeOf(candidate, standInFor(base)))
      moves.get(base)!.classes.add(candidate);
  }
}

const classesByModule = new WeakMap<LoadedModule, (object | undefined)[]>();

export function moveSubclassesIn(module: LoadedModule): void {
  if (!classesByModule.has(module)) {
    const derived = module.sites.flatMap(({ value }) =>
      value && getPrototypeOf(value) !== getPrototypeOf(module.read) ? value : [],
    );
    classesByModule.set(module, derived);
  }
  move(classesByModule.get(module)!);
}

/** A class that a function makes is met when it is constructed. */
function moveWhenConstructed(callee: AnyFunction): void {
  const chain = attempt(() => (isClass(callee) ? prototypeChainOf(callee) : [])) ?? [];
  move(chain.filter((link) => link === callee || siteOf(link)));
}

let stopObserving: (() => void) | undefined;

/** Lasts until the returned function is called. */
export function catchSuperCalls(base: AnyFunction): () => void {
  const state = moves.get(base) ?? { users: 0, classes: new Set<object>() };
  if (moves.size === 0) stopObserving = observeRoutes(moveWhenConstructed);
  moves.set(base, state);
  state.users++;
  return () => {
    if (--state.users > 0) return;
    moves.delete(base);
    if (moves.size === 0) stopObserving!();
    for (const moved of state.classes) Reflect.setPrototypeOf(moved, base);
  };
}
