import { hostname } from 'node:os';

export function describeAll(this: unknown, ...args: unknown[]): unknown {
  return ['real', ...args];
}
export const label = (name: string, suffix?: string): string => name + (suffix ?? '');
export const labels = (): string[] => [label('a', undefined), label('b', '!')];
export const host = (): string => hostname();
export function within<T>(work: () => T): T {
  return work();
}
export const fetchName = async (id: number): Promise<string> => `name ${id}`;
export function count(): number {
  throw new Error('real');
}

export class Meter {
  static made = 0;
  serial = ++Meter.made;
  constructor(public unit = 'm') {}
  get size(): number {
    return 1;
  }
  read(): number {
    return 1;
  }
}

export const callWith = (fn, ...args) => fn(...args);
export const applyWith = (fn, args) => fn.apply({}, args);
export const twice = (): unknown[] => [describeAll(1), describeAll(2)];
export function send(done: (error?: string) => void): void {
  throw new Error(`real ${typeof done}`);
}
export function retry(work, left: number, done): void {
  work((error) => (error && left > 0 ? retry(work, left - 1, done) : done(error)));
}
export const sendAll = (done): void => retry(send, 2, done);
export const shop = { price: (n: number): number => n * 10 };
export const priceOf = (n: number): number => shop.price(n);
export const passHostname = (take: (fn: () => string) => unknown): unknown => take(hostname);
export const sendBy = (owner: { send(): unknown }): unknown => owner.send();
