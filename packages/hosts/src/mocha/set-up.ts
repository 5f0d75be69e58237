import { basename, resolve } from 'node:path';
import { readJsonFile } from '@indirections/core';
import { isScalar, isSeq, parseDocument } from 'yaml';
import { Refusal, type Changes } from '../edit/changes';
import { ConfigScript } from '../edit/config-script';
import { findFile, type Package, type Project } from '../project/project';
import { flagsOf, spelt, valueOf } from '../project/scripts';
import type { Config, Host } from './host';
import { distinct, onNode, storeRoot } from './shared';

const ENTRY = 'indirections/mocha';

/** The flags of a script that decide how its files load. */
const LOADING =
  /^(?:-[rnu]|--(?:require|import|loader|node-option|ui|config|env-file|experimental-.*))$/;

function configsOf(each: Package, isAlone: boolean): Config[] {
  const { folder } = each;
  const own = findFile(folder, '.mocharc', [
    '.cjs',
    '.js',
    '.mjs',
    '.yaml',
    '.yml',
    '.jsonc',
    '.json',
  ]);
  const scripted = each.commandsOf('mocha', 'ts-mocha').map((command) => {
    const named = valueOf(command, '--config');
    return {
      file: named === undefined ? (own ?? each.file) : resolve(folder, named),
      folder,
      command,
    };
  });
  const isImplied =
    own !== undefined || (isAlone && each.dependsOn('mocha') && scripted.length === 0);
  return [...scripted, ...(isImplied ? [{ file: own ?? each.file, folder }] : [])];
}

/** By position, since writing the document out again would change its layout. */
function inYaml(source: string): string {
  const list = parseDocument(source).get('require', true);
  const lineEnd = source.includes('\r\n') ? '\r\n' : '\n';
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

function setUp(project: Project, config: Config, changes: Changes): void {
  const { file, command } = config;
  const isInScript = command?.args.some(({ text }) => text.includes(ENTRY));
  if (isInScript || changes.read(file)?.includes(ENTRY)) return;
  // Ids stay as they are where `register` was in use.
  if (!changes.read(file)?.includes('indirections/register')) storeRoot(project, config, changes);
  if (/\.ya?ml$/.test(file)) return changes.edit(file, inYaml);
  if (/\.[cm]?js$/.test(file)) return changes.edit(file, (source) => inScript(source, file));
  const path = basename(file) === 'package.json' ? ['mocha', 'require'] : ['require'];
  const old = path.reduce(
    (value, key) => (value as Record<string, unknown> | undefined)?.[key],
    readJsonFile(file),
  );
  changes.addToJsonList(file, path, old, ENTRY);
}

export const mocha: Host = {
  name: 'Mocha',
  find: ({ packages }) =>
    distinct(packages.flatMap((each) => configsOf(each, packages.length === 1))),
  setUp,
  advice: () => [`require: ['${ENTRY}']`],
  invocation(config) {
    const { flags } = flagsOf(config.command?.args ?? []);
    return onNode(
      config.command?.program.text ?? 'mocha',
      config,
      spelt(flags.filter(([name]) => LOADING.test(name))),
    );
  },
  // Mocha adds the files that its config names to those that it is given.
  only: (files, title) => [
    '--reporter=spec',
    '--exit',
    '--no-watch',
    '--no-bail',
    `--grep=${title}`,
    ...files,
  ],
};
