// Injectors and test runners read a function's parameters from its text. So `toString` takes back
// the guard, and what it changed in a parameter list. Given the hub's key, it gives the true text.
// See connect.ts for the rules here, and guard-text.ts for
// the text that is matched.
import { HUB_KEY } from '@indirections/runtime/for-compilers';

const HAS_GUARD = /typeof _g\d\w{4} ?==/;
const GUARD =
  /(?:\n[ \t]*| )?if ?\(typeof _g\d\w{4} ?== ?"function" ?&&[^]*?\.result\(\);(?:\s*_e\d[\da-z]{4}\.length ?= ?0;|\s*while ?\(arguments\.length ?> ?\d+\)\s*delete arguments\[--arguments\.length\];)?/g;
/** Under Istanbul, Babel puts a comment ahead of it. */
const ADDED_REST =
  /(?:,\s*)?(?:\/\* istanbul ignore next \*\/\s*)?\.\.\._e\d[\da-z]{4}\b(?![\w$.\]])/g;
const MOVED_PATTERN = /(_arg0_\d[\da-z]{4})\$([\w$]*)/g;
const ADDED_CONSTRUCTOR =
  /\bconstructor\(\)\s*\{\s*["']indirections["'];(?:(?!super\()[^])*super\(\.\.\.arguments\);?\s*\}/g;

/** Valid as a pattern and as a value, so the text still runs where it is sent. */
function asPattern(_: string, name: string, keys: string): string {
  const parts = keys.split('$').filter((key) => key !== '');
  const written = parts.map((key) =>
    key.charAt(0) === '0' ? key.slice(1) + ': ' + name + key : key,
  );
  return parts.length > 0 ? '{ ' + written.join(', ') + ' }' : '{}';
}

export function showWrittenParameters(global: typeof globalThis): void {
  const prototype = global.Function.prototype;
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- only used through `call` */
  const real = prototype.toString;
  const view = function (this: unknown): string {
    const text = real.call(this === view ? real : this);
    /* eslint-disable-next-line prefer-rest-params -- a parameter would change its length */
    if (arguments[0] === HUB_KEY || !HAS_GUARD.test(text)) return text;
    return text
      .replace(ADDED_REST, '')
      .replace(MOVED_PATTERN, asPattern)
      .replace(ADDED_CONSTRUCTOR, '')
      .replace(GUARD, '')
      .replace(/\{\n\s*\}$/, '{}');
  };
  global.Object.defineProperty(view, 'name', { value: 'toString' });
  // It gives false where the built-ins are frozen.
  global.Reflect.defineProperty(prototype, 'toString', { value: view });
}
