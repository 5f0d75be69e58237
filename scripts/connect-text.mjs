// Turns packages/core/src/embedded into the text of one ES5 function.
import { minifySync, parseSync, transformSync } from '@swc/core';
import { rolldown } from 'rolldown';

export async function connectText(define) {
  const bundle = await rolldown({
    input: 'packages/core/src/embedded/connect.ts',
    transform: { define },
  });
  const [{ code }] = (await bundle.generate({ format: 'cjs', strict: false })).output;
  const body = code.replace(/^Object\.defineProperty\(exports.*/m, '').replace(/^exports\..*/m, '');
  const es5 = transformSync(
    `function text() { 'use strict'; ${body}\nreturn connect.apply(void 0, arguments); }`,
    { swcrc: false, isModule: false, jsc: { target: 'es5' } },
  ).code;
  // A compiler's helper would stand outside the function, and name globals.
  if (parseSync(es5, { isModule: false }).body.length !== 1) {
    throw new Error(`packages/core/src/embedded uses syntax that needs a helper in ES5:\n${es5}`);
  }
  return minifySync(es5, { compress: false, mangle: true, module: false }).code;
}
