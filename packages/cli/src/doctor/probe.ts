// The throwaway test, and the file that it tests.
import type { Probe } from '@indirections/project';
import { dirname, relative } from '@indirections/runtime/for-node';

export const MARK = 'indirections-doctor';

/** What one run of the test found. */
export interface Result {
  guards: boolean;
  contexts: boolean;
  error?: string;
  /** The id that the file's function had. */
  id?: string;
}

export interface PlacedProbe extends Probe {
  token: string;
  source: string;
  isModule: boolean;
  testModule: string | undefined;
  /** Node resolves an import only with its extension. */
  needsExtension: boolean;
}

const HEAD = '// @ts-nocheck\n// Written by `indirections doctor`, which removes it again.\n';

export function sourceText({ isModule }: PlacedProbe): string {
  const exported = isModule ? 'export { inner, outer };' : 'module.exports = { inner, outer };';
  return `${HEAD}function inner() { return 1; }\nfunction outer() { return inner(); }\n${exported}\n`;
}

const take = ({ isModule }: PlacedProbe, names: string, from: string): string =>
  isModule
    ? `import { ${names} } from ${JSON.stringify(from)};`
    : `const { ${names} } = require(${JSON.stringify(from)});`;

function headOf(probe: PlacedProbe): string {
  const { source, test, testModule, needsExtension } = probe;
  const path = `./${relative(dirname(test), source).replaceAll('\\', '/')}`;
  return `${HEAD}${testModule ? take(probe, 'test', testModule) : 'const test = globalThis.it || globalThis.test;'}
${take(probe, 'inner, outer', needsExtension ? path : path.replace(/\.[jt]s$/, ''))}`;
}

/** One that knows nothing of us, to learn whether any would run there. */
export const plainTestText = (probe: PlacedProbe): string =>
  `${headOf(probe)}\ntest('${MARK}', () => { inner(outer); throw new Error(${JSON.stringify(probe.token)} + '=%7B%7D;'); });\n`;

/** Whichever test runs second fails on purpose, since every runner prints the message of a failure. */
export function testText(probe: PlacedProbe): string {
  const { token } = probe;
  return `${headOf(probe)}
${take(probe, 'Behavior, replace, setDefault', 'indirections')}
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
export const resultsIn = (output: string, { token }: PlacedProbe): Result[] =>
  Array.from(
    output.matchAll(new RegExp(`${token}=(%7B[^;\\s]*%7D);`, 'g')),
    ([, text]) => JSON.parse(decodeURIComponent(text!)) as Result,
  );
