// Gives the error that the engine would have given without routes, by having it fail on a skeleton
// of the user's text. routes/wording.ts writes those. See connect.ts for the rules here.
import type { AnyFunction } from '@indirections/runtime/for-compilers';

type Global = typeof globalThis;

// With no backtick, and no mention of the constructor of functions: either would keep Jest from reusing each file's script.
const TOKEN = /"(?:[^"\\]|\\.)*"|\x60([^\x60]*)\x60|(\.)?(@|#?[\w$\u0080-\uffff]+)/g;

/** Gives what to call a skeleton's roots with, so that it comes to `value`. */
function rootsFor(global: Global, count: number, evaluate: AnyFunction, value: unknown): unknown[] {
  /** For each root, after how many reads and calls it gives the value. */
  const ends: number[] = [];
  const places = new global.Map<unknown, number[]>();
  function stub(root: number, steps: number): unknown {
    if (ends[root] === steps) return value;
    const next = (): object => stub(root, steps + 1) as object;
    const made = new global.Proxy(function () {}, {
      get: (_, key) => (key === global.Symbol.toPrimitive ? () => '' : next()),
      apply: next,
      construct: next,
    });
    places.set(made, [root, steps]);
    return made;
  }
  // Each try shows where one more branch ends.
  for (;;) {
    const roots: unknown[] = [];
    while (roots.length < count) roots.push(stub(roots.length, 0));
    const place = places.get(global.Reflect.apply(evaluate, void 0, roots));
    if (!place) return roots;
    ends[place[0]!] = place[1]!;
  }
}

/** `before` and `after` make a statement of `skeleton`. Undefined where it does not fail, or cannot be run. */
export function engineMessage(
  global: Global,
  skeleton: string,
  before: string,
  after: string,
  value: unknown,
): string | undefined {
  const printed: string[] = [];
  const code = skeleton.replace(TOKEN, (token, text?: string, dot?: string, name?: string) => {
    if (!text && (!name || dot || /^(?:\d|new$)/.test(name))) return token;
    return '_' + printed.push((text || name!).replace(/@/g, '(intermediate value)')) + '_';
  });
  const names = printed.map((_, index) => '_' + (index + 1) + '_').join();
  const isAsync = /await/.test(before);
  // As a whole value it stood without parentheses, by which the engine would choose another message.
  const isBare = after !== '()' && /^\((?:[^(),]|\([^()]*\))*\)$/.test(code);
  const plain = before + (isBare ? code.slice(1, -1) : code) + after;
  const statement = isAsync ? 'try{' + plain + '}catch(e){caught(e)}' : plain;
  const kind = isAsync ? 'async function*' : 'function*';
  let message: string | undefined;
  const caught = (error: Error): void => void (message = error.message);
  let failing: Generator;
  try {
    const make = caught.constructor as AnyFunction;
    const evaluate = make(names, 'return ' + code) as AnyFunction;
    const text = 'return ' + kind + '(' + names + '){var _=Object;' + statement + '}';
    const start = (make('caught', text) as AnyFunction)(caught) as AnyFunction;
    const roots = rootsFor(global, printed.length, evaluate, value);
    failing = global.Reflect.apply(start, void 0, roots) as Generator;
  } catch {
    // A page may forbid making functions from text.
    return void 0;
  }
  try {
    failing.next();
  } catch (error) {
    caught(error as Error);
  }
  return message && message.replace(/_(\d+)_/g, (all, at: number) => printed[at - 1] || all);
}
