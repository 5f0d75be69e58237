import { lineEndOf } from '@indirections/core';
import {
  binOf,
  findFile,
  flagsOf,
  launch,
  NotChecked,
  Refusal,
  spelt,
  storeRoot,
  valueOf,
} from '@indirections/project';
import type { Answer, Host, Package, Run, Setting, Suite } from '@indirections/project';
import { attempt } from '@indirections/runtime/for-all';
import { existsSync, join, readFileSync, resolve } from '@indirections/runtime/for-node';
import { parse } from 'smol-toml';
import { COUNTS_GUARDS } from './coverage';

const ENTRY = 'indirections/bun';

interface BunSuite extends Suite {
  /** Those of the script and of the config. */
  preloads: string[];
  /** The script or the config asks for coverage, or sets a threshold for it. */
  hasCoverage: boolean;
}

function find(each: Package): Run[] {
  const scripted = each
    .runsOf('bun')
    .filter(({ command }) => command!.args[flagsOf(command!.args).firstOperand]?.text === 'test');
  // `bun test` needs no script.
  const isImplied =
    !each.manifest.scripts?.test &&
    findFile(each.folder, 'bun.lock', ['', 'b']) !== undefined &&
    !['jest', 'vitest', 'mocha'].some((name) => each.dependsOn(name));
  return [...scripted, ...(isImplied ? [{ folder: each.folder }] : [])];
}

const flagsNamed = ({ command }: Run, names: RegExp): [string, string?][] =>
  flagsOf(command?.args ?? []).flags.filter(([name]) => names.test(name));

/** Bun has no way to show its config, which is plain data. */
function read(run: Run): Answer<BunSuite> {
  const file = resolve(run.folder, valueOf(run.command, '--config') ?? 'bunfig.toml');
  const config = (attempt(() => parse(readFileSync(file, 'utf8'))) ?? {}) as {
    test?: { preload?: string | string[]; coverage?: boolean; coverageThreshold?: unknown };
  };
  const preloads = [
    config.test?.preload ?? [],
    flagsNamed(run, /^--preload$/).map(([, value]) => value!),
  ].flat();
  const meaning = {
    ...config,
    test: { ...config.test, preload: preloads.filter((name) => name !== ENTRY) },
  };
  const hasCoverage =
    flagsNamed(run, /^--coverage$/).length > 0 ||
    Boolean(config.test?.coverage ?? config.test?.coverageThreshold);
  return { file, suites: [{ file, root: run.folder, tests: [], preloads, hasCoverage }], meaning };
}

function programFor({ folder }: Run): string {
  const installed = binOf('bun', folder);
  return installed && existsSync(installed) ? installed : 'bun';
}

/** As text, since no TOML library keeps comments. The parser then confirms the result. */
function withPreload(source: string): string {
  const lineEnd = lineEndOf(source);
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

function setUp({ project, run, answer: { file, suites }, changes }: Setting<BunSuite>): void {
  if (suites[0]!.preloads.includes(ENTRY) || changes.read(file)?.includes(ENTRY)) return;
  changes.edit(file, withPreload);
  storeRoot(project, run.folder, changes);
}

export const bun: Host<BunSuite> = {
  name: 'Bun',
  testModule: 'bun:test',
  hasExpect: true,
  leavesCommonJs: true,
  imports: { areModules: true, needExtensions: true },
  find,
  async ask(run) {
    if ((await launch(run, [programFor(run), '--version'])).isDone) return read(run);
    throw new NotChecked('Bun is not installed here.', true);
  },
  guess: read,
  setUp,
  advice: () => ['[test]', `preload = ["${ENTRY}"]`],
  describeFull: ({ suites }) => suites[0]!.preloads.filter((name) => name !== ENTRY),
  async runProbes({ run, journal }, [probe], isFull) {
    const bunTest = async (flags: string[]): Promise<string> =>
      (await launch(run, [programFor(run), 'test', ...flags, probe!.test], isFull)).output;
    if (isFull) return bunTest(spelt(flagsNamed(run, /^--(?:preload|config|env-file)$/)));
    const file = join(run.folder, `indirections-doctor-${process.pid}.toml`);
    const ours = probe!.suite.preloads.filter((name) => name === ENTRY).slice(0, 1);
    return journal.withFiles({ [file]: `[test]\npreload = ${JSON.stringify(ours)}\n` }, () =>
      bunTest([`--config=${file}`]),
    );
  },
  // Its parser cannot be asked by itself, so nothing shows that a file compiled before.
  findUncompiled(_trial, { hasCoverage }, _files, warn) {
    if (hasCoverage) warn(COUNTS_GUARDS);
    return Promise.resolve({});
  },
};
