import { EventEmitter } from 'node:events';

const debounce =
  (fn: (...args: any[]) => any) =>
  (...args: any[]) =>
    fn(...args);
export const save = debounce((text: string) => `saved ${text}`);
export function greet(name: string): string {
  function shout(text: string): string {
    return text.toUpperCase();
  }
  return shout(`hi ${name}`) + mark();
}
function mark(): string {
  return '!';
}
export const boundGreet = greet.bind(null, 'you');
export const callbacks = [() => 1];
export const LIMIT = 3;
export const api = { users: { list: (): string[] => ['real'] }, ping: (): number => 1 };
export const fail = async (): Promise<number> => Promise.reject(new RangeError('real'));

export class Animal {
  constructor() {
    this.speak = this.speak.bind(this);
  }
  speak(): string {
    return 'real';
  }
  legs(): number {
    return 4;
  }
  static kind(): string {
    return 'animal';
  }
}
export class Dog extends Animal {
  fetch = async (): Promise<string[]> => ['stick'];
}
export class Bus extends EventEmitter {
  start(): boolean {
    return this.emit('start');
  }
}

export const failsNow = (): never => {
  throw new Error('now');
};
export async function failsLater(): Promise<void> {
  await null;
  failsNow();
}
export async function outerFails(): Promise<void> {
  await failsLater();
}
