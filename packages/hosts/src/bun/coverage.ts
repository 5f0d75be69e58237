import { attempt } from '@indirections/runtime/for-all';
import { readFileSync } from '@indirections/runtime/for-node';

// Bun counts the text that a plugin gives it, reads no source map of that text, and hands its counts to nobody.
export const COUNTS_GUARDS =
  "Bun's coverage counts the guards' own functions and lines, so its figures differ from those without " +
  'indirections, and Bun offers no way to correct them. For a coverage gate, run the tests that replace ' +
  'nothing with INDIRECTIONS=off.';

/** `bun test` shows its flags in no `argv`. Linux has the command line, and a package manager has the script. */
export function hasCoverageFlag(): boolean {
  const command =
    attempt(() => readFileSync('/proc/self/cmdline', 'utf8')) ?? process.env.npm_lifecycle_script;
  return (command ?? '').split(/[\s\0]/).includes('--coverage');
}
