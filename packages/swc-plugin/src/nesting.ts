import { MOST_DEPTH } from '@indirections/core';

const SKIPPED = String.raw`\/\/.*|\/\*[^]*?\*\/|"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'|(?<=[(,=:[!&|?{;]\s{0,9})\/(?:[^/\\\n]|\\.)+\/`;
const TOKENS = new RegExp(`${SKIPPED}|=>|[()[\\]{}]`, 'g');

/** A first look that takes no account of strings and comments. */
function mayBeDeep(source: string): boolean {
  let depth = 0;
  for (let offset = 0; offset < source.length && depth <= MOST_DEPTH; offset++) {
    const code = source.charCodeAt(offset);
    if (code === 40 || code === 91 || code === 123) depth++;
    else if (code === 41 || code === 93 || code === 125) depth = Math.max(0, depth - 1);
  }
  return depth > MOST_DEPTH;
}

/** SWC's parser recurses natively, and takes the process with it when its stack runs out. */
export function isTooDeepToParse(source: string): boolean {
  if (!mayBeDeep(source)) return false;
  let depth = 0;
  for (const [token] of source.matchAll(TOKENS)) {
    if ('([{'.includes(token) && ++depth > MOST_DEPTH) return true;
    if (')]}'.includes(token)) depth = Math.max(0, depth - 1);
  }
  return false;
}
