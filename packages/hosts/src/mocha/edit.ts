// Adds our entry to `require`, in each form of Mocha's config.
import { lineEndOf } from '@indirections/core';
import { readJsonFile } from '@indirections/core';
import { ConfigScript, Refusal, type Changes } from '@indirections/project';
import { basename } from '@indirections/runtime/for-node';
import { isScalar, isSeq, parseDocument } from 'yaml';

export const ENTRY = 'indirections/mocha';

/** By position, since writing the document out again would change its layout. */
function inYaml(source: string): string {
  const list = parseDocument(source).get('require', true);
  const lineEnd = lineEndOf(source);
  const insert = (text: string, start: number, end = start): string =>
    source.slice(0, start) + text + source.slice(end);
  if (list === undefined) {
    return `${source}${/(?:^|\n)$/.test(source) ? '' : lineEnd}require:${lineEnd}  - ${ENTRY}${lineEnd}`;
  }
  if (!isScalar(list) && !isSeq(list)) throw new Refusal('its `require` is no list');
  const [start, end] = list.range!;
  if (isScalar(list)) return insert(`[${ENTRY}, ${JSON.stringify(list.value)}]`, start, end);
  if (list.flow) return insert(`${ENTRY}${list.items.length > 0 ? ', ' : ''}`, start + 1);
  const indent = ' '.repeat(start - source.lastIndexOf('\n', start) - 1);
  return insert(`- ${ENTRY}${lineEnd}${indent}`, start);
}

function inScript(source: string, file: string): string {
  const script = new ConfigScript(source, file);
  const object = script.resolve(script.exported);
  if (script.isOpen(object) && !script.property(object, 'require')) {
    throw new Refusal('what it exports is no plain object');
  }
  script.addToList(object, 'require', script.quoted(ENTRY), true);
  return script.text.toString();
}

export function addEntry(file: string, changes: Changes): void {
  if (/\.ya?ml$/.test(file)) return changes.edit(file, inYaml);
  if (/\.[cm]?js$/.test(file)) return changes.edit(file, (source) => inScript(source, file));
  const path = basename(file) === 'package.json' ? ['mocha', 'require'] : ['require'];
  const old = path.reduce(
    (value, key) => (value as Record<string, unknown> | undefined)?.[key],
    readJsonFile(file),
  );
  changes.addToJsonList(file, path, old, ENTRY);
}
