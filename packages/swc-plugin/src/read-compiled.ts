import { parserFor, parseScript } from './parse';
import { readProgram } from './read';

/** Reads a compiler's output. Some compilers leave JSX or types for the next one. */
export const readCompiled = (code: string, filename: string): ReturnType<typeof readProgram> =>
  readProgram(parseScript(code, filename, ['.js', '.ts', '.tsx'].map(parserFor)), filename);
