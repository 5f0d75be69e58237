/** `Symbol.dispose` where the user's `lib` has it, so that these types compile without it too. */
type DisposeKey = SymbolConstructor extends { dispose: infer Key extends symbol } ? Key : never;

/** A setting or context that can be undone early, by `restore()` or by `using`. */
export type Restorable = { restore(): void } & Record<DisposeKey, () => void>;

// Compilers fall back to the registered symbol where a realm lacks the well-known one.
const DISPOSE_KEYS = [Symbol.for('Symbol.dispose'), (Symbol as { dispose?: symbol }).dispose];

export function restorable<Target extends object>(
  target: Target,
  restore: () => void,
): Target & Restorable {
  for (const key of DISPOSE_KEYS) {
    if (key) Object.defineProperty(target, key, { value: restore, configurable: true });
  }
  return Object.assign(target, { restore }) as Target & Restorable;
}
