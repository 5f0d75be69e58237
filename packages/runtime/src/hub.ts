import { HUB_KEY, VERSION, VERSION_CURE, type Hub } from './protocol';
import { IndirectionsError } from './support/errors';

function meet(): Hub {
  const found = (globalThis as Record<string, unknown>)[HUB_KEY] as Hub | undefined;
  if (found && found.version !== VERSION) {
    throw new IndirectionsError(
      `This is indirections ${VERSION}, but code from version ${found.version} is already loaded. ${VERSION_CURE}`,
    );
  }
  if (found) return found;
  const made: Hub = {
    version: VERSION,
    parse: JSON.parse,
    apply: Reflect.apply,
    isArray: Array.isArray,
    Proxy,
    Symbol,
    marks: new WeakMap(),
    copies: new WeakMap(),
    closures: new Map(),
    waiting: new Map(),
    routing: undefined,
  };
  Object.defineProperty(globalThis, HUB_KEY, { value: made, configurable: true });
  return made;
}

export const hub: Hub = meet();
