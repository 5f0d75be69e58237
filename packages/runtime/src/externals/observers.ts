import type { AnyFunction } from '../protocol/hub';
import { needRouting } from './switch';

/** Told of each routed call before it happens. It may give another function to call. */
export type RouteObserver = (
  callee: AnyFunction,
  receiver: unknown,
  written: string,
  isImported: boolean,
) => AnyFunction | void;

export const observers = new Set<RouteObserver>();

/** Until the returned function is called. */
export function observeRoutes(observer: RouteObserver): () => void {
  observers.add(observer);
  needRouting(observers, true);
  return () => {
    observers.delete(observer);
    needRouting(observers, observers.size > 0);
  };
}
