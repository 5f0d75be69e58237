// Node finds a CommonJS file's export names by scanning its text, and a guard or a route can hide one,
// as in `module.exports = require('debug')('app')`. So the names are read from the user's text, with
// Node's own scanner, and are stated again at the file's end.
import { attempt } from '@indirections/runtime/for-all';
import { loadLater } from '@indirections/runtime/for-node';
import type * as Lexer from 'cjs-module-lexer';
import { literal } from '../guard-text';
import type { Block } from '../syntax';

let lexer: typeof Lexer | undefined;

/** Statements that Node's scanner reads as it reads `source`. They must never run. */
export function restatedExports(program: Block, source: string): string {
  const isModule = program.children.some(({ kind }) => kind === 'import' || kind === 'export');
  if (isModule || !/\bmodule\.exports\s*=(?!=)/.test(source)) return '';
  // Its ES module would have to be started first, and needs WebAssembly.
  const { parse } = (lexer ??= loadLater<typeof Lexer>('cjs-module-lexer'));
  const { exports = [], reexports = [] } = attempt(() => parse(source)) ?? {};
  const required = reexports.map((specifier) => `require(${literal(specifier)})`);
  const whole = required.length > 1 ? `{ ...${required.join(', ...')} }` : required[0];
  return [
    ...(whole === undefined ? [] : [`module.exports = ${whole};`]),
    ...exports.map((name) => `exports[${literal(name)}] = 0;`),
  ].join(' ');
}
