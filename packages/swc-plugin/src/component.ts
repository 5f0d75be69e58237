// Finds the scripts in a Vue or Svelte file.
import { blanked } from '@indirections/core';

import type { Syntax } from '@indirections/core';

export interface Scripts {
  /** The file with all but its scripts blanked, so that offsets and lines stay. */
  text: string;
  /** The extension of a file in their language. */
  extension: string;
  /** From the `>` before the script that runs for each instance, to its end. */
  instanceScript: Syntax.Range | undefined;
  /** The ends of the statements that stand for closing tags. */
  closers: number[];
}

/**
 * Takes the place of `</script>`. It ends a line comment and an open statement without becoming part
 * of either, and no tool counts its line break as a line.
 */
const CLOSER = '\u2028void 0;';

const PARTS =
  /<!--[^]*?-->|<svelte:head\b[^]*?<\/svelte:head\s*>|(<script(?=[\s>])((?:"[^"]*"|'[^']*'|[^>"'])*)(?<!\/)>)([^]*?)<\/script\s*>/gm;

const attribute = (attributes: string, name: string): string | undefined =>
  Array.from(attributes.matchAll(/([^\s=]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g))
    .filter(([, key]) => key === name)
    .map(([, , double, single, bare]) => double ?? single ?? bare ?? '')[0];

export function scriptsOf(source: string, filename: string): Scripts {
  const scripts: Scripts = { text: '', extension: '.js', instanceScript: undefined, closers: [] };
  for (const { index, 1: tag, 2: attributes = '', 3: code = '' } of source.matchAll(PARTS)) {
    const has = (name: string): string | undefined => attribute(attributes, name);
    const language = has('lang')?.replace('typescript', 'ts') ?? 'js';
    if (tag === undefined || !/^[jt]sx?$/.test(language) || /json/.test(has('type') ?? ''))
      continue;
    const start = index + tag.length;
    scripts.text += `${blanked(source.slice(scripts.text.length, start))}${code}${CLOSER}`;
    scripts.closers.push(scripts.text.length);
    if (language !== 'js') scripts.extension = `.${language}`;
    const isInstance = filename.endsWith('.vue')
      ? has('setup') !== undefined
      : has('module') === undefined && has('context') !== 'module';
    if (isInstance) scripts.instanceScript = { start: start - 1, end: start + code.length };
  }
  return scripts;
}
