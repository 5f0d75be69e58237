import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { attempt } from '@indirections/runtime/reflect';
import { parse } from 'smol-toml';
import { Refusal, type Changes } from '../edit/changes';
import { findFile, type Package, type Project } from '../project/project';
import { flagsOf, spelt, valueOf } from '../project/scripts';
import type { Config, Host } from './host';
import { binOf, distinct, storeRoot } from './shared';

const ENTRY = 'indirections/bun';

function configsOf(each: Package): Config[] {
  const { folder } = each;
  const usual = join(folder, 'bunfig.toml');
  const scripted = each
    .commandsOf('bun')
    .filter(({ args }) => args[flagsOf(args).firstOperand]?.text === 'test')
    .map((command) => ({
      file: resolve(folder, valueOf(command, '--config') ?? usual),
      folder,
      command,
    }));
  // `bun test` needs no script.
  const isImplied =
    !each.manifest.scripts?.test &&
    findFile(folder, 'bun.lock', ['', 'b']) !== undefined &&
    !['jest', 'vitest', 'mocha'].some((name) => each.dependsOn(name));
  return [...scripted, ...(isImplied ? [{ file: usual, folder }] : [])];
}

/** As text, since no TOML library keeps comments. The parser then confirms the result. */
function withPreload(source: string): string {
  const lineEnd = source.includes('\r\n') ? '\r\n' : '\n';
  const line = `preload = ["${ENTRY}"]${lineEnd}`;
  const table = /^([ \t]*\[test\].*(?:\r?\n|$))((?:(?![ \t]*\[[\w[]).*(?:\r?\n|$))*)/m;
  const preload = /^([ \t]*preload\s*=\s*)(?:\[|("[^"]*"|'[^']*'))/m;
  const inTable = (_: string, head: string, body: string): string =>
    preload.test(body)
      ? head +
        body.replace(
          preload,
          (_all, key: string, only?: string) => `${key}["${ENTRY}", ${only ? `${only}]` : ''}`,
        )
      : `${head.trimEnd()}${lineEnd}${line}${body}`;
  const gap = source === '' ? '' : source.endsWith('\n') ? lineEnd : lineEnd + lineEnd;
  const edited = table.test(source)
    ? source.replace(table, inTable)
    : `${source}${gap}[test]${lineEnd}${line}`;
  const result = attempt(() => parse(edited) as { test?: { preload?: string[] } });
  if (result?.test?.preload?.[0] !== ENTRY)
    throw new Refusal('its `test` table is not in the usual form');
  return edited;
}

function setUp(project: Project, config: Config, changes: Changes): void {
  const isInScript = config.command?.args.some(({ text }) => text.includes(ENTRY));
  if (isInScript || changes.read(config.file)?.includes(ENTRY)) return;
  changes.edit(config.file, withPreload);
  storeRoot(project, config, changes);
}

export const bun: Host = {
  name: 'Bun',
  testModule: 'bun:test',
  find: ({ packages }) => distinct(packages.flatMap(configsOf)),
  setUp,
  advice: () => ['[test]', `preload = ["${ENTRY}"]`],
  invocation({ folder, command }) {
    const installed = binOf('bun', folder);
    const program = installed && existsSync(installed) ? installed : 'bun';
    const flags = flagsOf(command?.args ?? []).flags.filter(([name]) =>
      /^--(?:preload|config|env-file)$/.test(name),
    );
    return spawnSync(program, ['--version']).status === 0
      ? { program, args: ['test', ...spelt(flags)] }
      : undefined;
  },
  only: (files) => files,
};
