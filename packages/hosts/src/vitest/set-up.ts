import { readJsonFile } from '@indirections/core';
import {
  ask,
  binOf,
  findFile,
  foldersUpFrom,
  glob,
  jsonIn,
  NotChecked,
  Refusal,
} from '@indirections/project';
import { rootOption, SCRIPT_EXTENSIONS, valueOf, withoutFlags } from '@indirections/project';
import type { Answer, Host, Package, Run, Setting, Suite } from '@indirections/project';
import { isOutside } from '@indirections/runtime/for-all';
import { basename, dirname, join, relative, resolve } from '@indirections/runtime/for-node';
import { failingOnlyWithGuards } from '../common/uncompiled';
import { testTargetsAround, usesVitest } from '../angular/workspace';
import { IS_SET_UP, withPlugin } from './edit';
import type { Compiled, Described, Request } from './inside';

interface VitestSuite extends Suite {
  /** Absent where Vitest could not be asked. */
  described?: Described;
}

const NEW_CONFIG = 'vitest.config.mjs';

function find(each: Package, isAlone: boolean): Run[] {
  const { folder } = each;
  const scripted = each
    .runsOf('vitest')
    .filter(({ command }) => !/^(?:bench|init)$/.test(command!.args[0]?.text ?? ''));
  const configs = glob(folder, [
    `vitest.{config,*.config,config.*}{${SCRIPT_EXTENSIONS.join()}}`,
  ]).filter((file) => !/base|common|shared/.test(basename(file)));
  const isUsual = (file: string): boolean => /^vitest\.config\.\w+$/.test(basename(file));
  const isForAngular = testTargetsAround(folder).some(usesVitest);
  const isImplied =
    configs.some(isUsual) ||
    (isAlone &&
      !isForAngular &&
      each.dependsOn('vitest') &&
      scripted.length + configs.length === 0);
  const others = configs.filter((file) => !isUsual(file)).map((config) => ({ folder, config }));
  return [...scripted, ...(isImplied ? [{ folder }] : []), ...others];
}

function askInside(run: Run, request: Omit<Request, 'args'>): ReturnType<typeof ask> {
  if (!binOf('vitest', run.folder)) throw new NotChecked('Vitest is not installed here.', true);
  const own = withoutFlags(
    run.command,
    /^--(?:inspect(?:-brk|Brk)?|merge-?[rR]eports|standalone|changed)$/,
    /^--outputFile/,
  );
  return ask(
    run,
    'vitest',
    { ...request, args: run.config ? ['--config', run.config] : own },
    request.isFull,
  );
}

async function askVitest(run: Run): Promise<Answer<VitestSuite>> {
  const found = jsonIn<{ file?: string; root: string; projects: Described[] }>(
    await askInside(run, {}),
  );
  const file = found.file ?? join(found.root, NEW_CONFIG);
  // Vitest 3 takes its projects from such a file too.
  const workspace = ['workspace', 'projects'].map((name) =>
    findFile(dirname(file), `vitest.${name}`, SCRIPT_EXTENSIONS),
  );
  const suites = found.projects.map((described) => {
    const { name, root, tests, isInPlace } = described;
    const own = isInPlace ? (workspace.find(Boolean) ?? file) : join(root, NEW_CONFIG);
    return { name: name || undefined, file: described.file ?? own, root, tests, described };
  });
  return {
    file,
    suites,
    meaning: Object.fromEntries(found.projects.map(({ name, meaning }) => [name, meaning])),
  };
}

function guess({ folder, command, config }: Run): Answer<VitestSuite> {
  const nearest = foldersUpFrom(folder).flatMap((above) =>
    ['vitest.config', 'vite.config'].flatMap(
      (stem) => findFile(above, stem, SCRIPT_EXTENSIONS) ?? [],
    ),
  );
  const file = resolve(
    folder,
    config ?? valueOf(command, '--config', '-c') ?? nearest[0] ?? NEW_CONFIG,
  );
  return { file, suites: [{ file, root: folder, tests: [] }], meaning: undefined };
}

function majorVersionIn(folder: string): number {
  const bin = binOf('vitest', folder);
  const manifest =
    bin && (readJsonFile(join(dirname(bin), 'package.json')) as { version?: string } | undefined);
  return parseInt((manifest && manifest.version) || '0');
}

function setUp({ project, run, answer, answers, changes }: Setting<VitestSuite>): void {
  const suites = answers.flatMap((each) => each.suites);
  for (const { file, described } of answer.suites) {
    const text = changes.read(file);
    if (described?.hasPlugin || IS_SET_UP.test(text ?? '')) continue;
    const isAbove = (other: string): boolean =>
      dirname(other) !== dirname(file) && file.startsWith(dirname(other));
    const hidden = answers.find(
      (other) =>
        isAbove(other.file) &&
        other.suites.some((each) => each.file === other.file && each.root === dirname(file)),
    );
    if (text === undefined && hidden)
      throw new Refusal(`a new config there would hide ${project.show(hidden.file)}`);
    if (isOutside(relative(project.root, file))) throw new Refusal('it is outside the project');
    const movesRoot = suites.some((each) => each.file === file && each.root !== dirname(file));
    const extendsByDefault = majorVersionIn(run.folder) >= 5;
    changes.edit(file, (source) =>
      withPlugin(project, { file, movesRoot, extendsByDefault }, source),
    );
  }
}

export const vitest: Host<VitestSuite> = {
  name: 'Vitest',
  testModule: 'vitest',
  hasExpect: true,
  imports: { areModules: true, needExtensions: false },
  find,
  ask: askVitest,
  guess,
  setUp,
  advice(project, { file }) {
    const { root } = rootOption(project, dirname(file));
    const options = root ? `{ root: ${JSON.stringify(root)} }` : '';
    return [
      "import indirections from 'indirections/vitest';",
      `plugins: [indirections(${options})],`,
    ];
  },
  describeFull: ({ suites }) =>
    suites.flatMap(({ described, root }) =>
      (described?.setUp ?? []).map((file) => relative(root, file)),
    ),
  async runProbes({ run }, given, isFull) {
    const probes = given.map(({ suite, test }) => ({ name: suite.described!.name, test }));
    return (await askInside(run, { probes, isFull })).output;
  },
  findUncompiled: ({ run }, { described }, sample, warn) =>
    failingOnlyWithGuards(sample, async (files, hasGuards) => {
      const { failures, unmapped } = jsonIn<Compiled>(
        await askInside(run, { compile: { name: described!.name, files, hasGuards } }),
      );
      if (hasGuards && unmapped.length > 0)
        warn(
          `These plugins change files and give no source map: ${unmapped.join(', ')}. In those files, a function that is not found by its name is refused. Have each return a map.`,
        );
      return failures;
    }),
};
