// Routing slows each call of instrumented code, so it is on only while something needs it.
const needs = new Set<object>();
const listeners = new Set<(isOn: boolean) => void>();

export function needRouting(who: object, isNeeded: boolean): void {
  const wasOn = needs.size > 0;
  if (isNeeded) needs.add(who);
  else needs.delete(who);
  if (wasOn !== needs.size > 0) for (const listener of listeners) listener(!wasOn);
}

/** Until the returned function is called. */
export function onRoutingSwitch(listener: (isOn: boolean) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}
