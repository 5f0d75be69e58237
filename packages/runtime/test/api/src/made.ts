const only = (role: string) => (who: string) => who === role;
export const isAdmin = only('admin');
export const isGuest = only('guest');

function once<T>(make: () => T): () => T {
  let value: T;
  return () => (value ??= make());
}
export const region = once(() => 'north');

function memoize(fn) {
  const memoized = (key) => (memoized[key] ??= fn(key));
  return memoized;
}
export const square = memoize((n) => n * n);
export const atLoad = square(2);

const pipe = (...fns) => fns.reduce((f, g) => (x) => g(f(x)));
export const shout = pipe(String, (text) => `${text}!`);
const labelled = () => Object.assign(async () => 'real', { label: 'x' });
export const load = labelled();
const signal = (value) => [() => value, (next) => (value = next)];
export const [read, write] = signal(1);
const identity = (fn) => fn;
const define = () =>
  identity(function () {
    return 'real';
  });
export const handler = define();
function verbs() {
  const all: any = {};
  for (const verb of ['get', 'put']) {
    all[verb] = () => verb;
  }
  return all;
}
export const { get, put } = verbs();

export abstract class Clock {
  alarm!: () => number;
  constructor(readonly source?: () => number) {}
  abstract now(): number;
  abstract get zone(): string;
  hook?(): number;
  isLate(): boolean {
    return this.now() > 5;
  }
}
