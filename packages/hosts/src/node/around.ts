/** Puts `run` around a method, whose name and length stay. One that is inherited is looked up at each call. */
export function around(
  owner: object,
  key: string,
  run: (call: () => unknown, args: unknown[]) => unknown,
): void {
  const isOwn = Object.hasOwn(owner, key);
  const wrapper = new Proxy(Reflect.get(owner, key) as () => unknown, {
    apply(own, receiver, args: unknown[]) {
      const real = isOwn
        ? own
        : (Reflect.get(Object.getPrototypeOf(owner) as object, key) as typeof own);
      return run(() => Reflect.apply(real, receiver, args) as unknown, args);
    },
  });
  Reflect.defineProperty(owner, key, { value: wrapper, writable: true, configurable: true });
}
