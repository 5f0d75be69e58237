import { IndirectionsError, quote } from '@indirections/runtime/for-all';

export const MOST_CHARACTERS = 10_000_000;
/** Levels of the syntax tree. A nested function takes two to four. */
export const MOST_DEPTH = 1000;

const refusal = (path: string, why: string): IndirectionsError =>
  new IndirectionsError(`${quote(path)} ${why}. Add it to the \`exclude\` option, or split it.`);

export function checkSize(path: string, source: string): void {
  if (source.length <= MOST_CHARACTERS) return;
  throw refusal(
    path,
    `is too large for guards: it has ${source.length} characters, and the limit is ${MOST_CHARACTERS}`,
  );
}

export const tooDeepError = (path: string): IndirectionsError =>
  refusal(
    path,
    `is nested too deeply for guards: the limit is ${MOST_DEPTH} levels, and for a chain of operators what SWC can parse`,
  );
