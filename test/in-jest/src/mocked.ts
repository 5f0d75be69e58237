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
