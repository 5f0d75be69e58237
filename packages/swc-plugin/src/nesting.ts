// SWC's parser recurses natively, and takes the process with it when its stack runs out.
// So a file that might be that deep is first parsed in a process of its own.
import { spawnSync } from '@indirections/runtime/for-node';
import { nodeArgumentsFor, withoutPreloads } from './swc-in-child';

/** Far below what overflows the parser, and above what all but generated files reach. */
const MOST_OPEN_TOKENS = 1500;

const [WORD, SPACE, OPENING, CLOSING, SEPARATOR, OTHER] = [0, 1, 2, 3, 4, 5];

const KINDS = Uint8Array.from({ length: 128 }, (_, code) => {
  const patterns = [/[\w$]/, /\s/, /[([{]/, /[)\]}]/, /[,;]/, /[^]/];
  return patterns.findIndex((pattern) => pattern.test(String.fromCharCode(code)));
});

/** Counts the tokens of all unfinished statements, which no depth can exceed. Strings count as code. */
function mayBeDeep(source: string): boolean {
  const outer: number[] = [];
  let [open, previous] = [0, SPACE];
  for (let offset = 0; offset < source.length && open <= MOST_OPEN_TOKENS; offset++) {
    const kind = KINDS[source.charCodeAt(offset)] ?? WORD;
    if (kind === OPENING) outer.push(++open);
    else if (kind === CLOSING) open = outer.pop() ?? open;
    else if (kind === SEPARATOR) open = outer.at(-1) ?? 0;
    else if (kind === OTHER || (kind === WORD && previous !== kind)) open++;
    previous = kind;
  }
  // An `else` goes on after a semicolon.
  return open > MOST_OPEN_TOKENS || source.split('else').length > MOST_OPEN_TOKENS / 2;
}

// On half the stack of a main thread, so that what passes there has room to spare here.
const TRIAL = `new (require('worker_threads').Worker)(
  'const [swc, text, options] = require("worker_threads").workerData; try { require(swc).parseSync(text, options) } catch {}',
  { eval: true, workerData: [process.argv[1], ...JSON.parse(require('fs').readFileSync(0, 'utf8'))], resourceLimits: { stackSizeMb: 4 } })`;

export function overflowsParser(source: string, options: object): boolean {
  if (!mayBeDeep(source)) return false;
  const { status } = spawnSync(process.execPath, nodeArgumentsFor(TRIAL), {
    input: JSON.stringify([source, options]),
    env: withoutPreloads(),
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  return status !== 0;
}
