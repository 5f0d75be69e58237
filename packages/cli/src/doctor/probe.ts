// The throwaway test, and the file that it tests.
import { relative, dirname } from 'node:path';

export const MARK = 'indirections-doctor';

/** What one run of the test found. */
export interface Result {
  guards: boolean;
  contexts: boolean;
  error?: string;
  /** The id that the file's function had. */
  id?: string;
}

export interface Probe {
  token: string;
  source: string;
  test: string;
  isModule: boolean;
  testModule: string | undefined;
  /** Node resolves an import only with its extension. */
  needsExtension: boolean;
}

const HEAD = '// @ts-nocheck\n// Written by `indirections doctor`, which removes it again.\n';

export function sourceText({ isModule }: Probe): string {
  const exported = isModule ? 'export { inner, outer };' : 'module.exports = { inner, outer };';
  return `${HEAD}function inner() { return 1; }\nfunction outer() { return inner(); }\n${exported}\n`;
}

/** Whichever test runs second fails on purpose, since every runner prints the message of a failure. */
export function testText({
  token,
  source,
  test,
  isModule,
  testModule,
  needsExtension,
}: Probe): string {
  const take = (names: string, from: string): string =>
    isModule
      ? `import { ${names} } from ${JSON.stringify(from)};`
      : `const { ${names} } = require(${JSON.stringify(from)});`;
  const path = `./${relative(dirname(test), source).replaceAll('\\', '/')}`;
  return `${HEAD}${testModule ? take('test', testModule) : 'const test = globalThis.it || globalThis.test;'}
${take('Behavior, replace, setDefault', 'indirections')}
${take('inner, outer', needsExtension ? path : path.replace(/\.[jt]s$/, ''))}
let result;
function check() {
  if (result) {
    const text = encodeURIComponent(JSON.stringify({ ...result, contexts: outer() === 1 }));
    throw new Error(${JSON.stringify(token)} + '=' + text + ';');
  }
  try {
    const watched = setDefault(inner, Behavior.Fallthrough);
    outer();
    replace(inner, () => 2);
    result = { guards: outer() === 2, id: watched.calls[0].id };
  } catch (error) {
    result = { guards: false, error: error.message };
  }
}
test('${MARK} 1', check);
test('${MARK} 2', check);
`;
}

/** One for each project that ran the test, and more where the runner repeats a message. */
export const resultsIn = (output: string, { token }: Probe): Result[] =>
  Array.from(
    output.matchAll(new RegExp(`${token}=(%7B[^;\\s]*%7D);`, 'g')),
    ([, text]) => JSON.parse(decodeURIComponent(text!)) as Result,
  );
