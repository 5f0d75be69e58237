import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { readJsonFile } from '@indirections/core';
import { relativeRoot } from '@indirections/hosts/jest-layers';
import { attempt } from '@indirections/runtime/reflect';
import type { Raw } from '@indirections/swc-plugin/internal';
import type { Changes } from '../edit/changes';
import { ConfigScript } from '../edit/config-script';
import { itemsOf, stringsIn } from '../edit/config-tree';
import { findFile, glob, SCRIPT_EXTENSIONS, type Package, type Project } from '../project/project';
import { valueOf } from '../project/scripts';
import type { Config, Host, Suite } from './host';
import { distinct, jsonIn, onNode, rootOption } from './shared';

const IS_SET_UP = /^(?!\s*(?:\/\/|\*)).*['"]indirections\/vite['"]/m;

const isWorkspaceFile = (file: string): boolean =>
  /^vitest\.(?:workspace|projects)\./.test(basename(file));

const defaultIn = (folder: string): string =>
  findFile(folder, 'vitest.config', SCRIPT_EXTENSIONS) ??
  findFile(folder, 'vite.config', SCRIPT_EXTENSIONS) ??
  join(folder, 'vitest.config.mjs');

/** The items of `test.projects`, or of the list that a workspace file of Vitest 3 exports. */
function projectsIn(script: ConfigScript): Raw[] {
  return script.alternatives(script.exported).flatMap((config) => {
    const test = script.property(config, 'test');
    const list = script.property(test, 'projects') ?? script.property(test, 'workspace') ?? config;
    return itemsOf(script.resolve(list)) ?? [];
  });
}

function patternsIn(file: string): string[] {
  if (file.endsWith('.json'))
    return (readJsonFile(file) as unknown[]).filter((each) => typeof each === 'string');
  const script = attempt(() => new ConfigScript(readFileSync(file, 'utf8'), file));
  return (script ? projectsIn(script) : [])
    .filter(({ type }) => type === 'StringLiteral')
    .flatMap(stringsIn);
}

function partsOf({ file, folder }: Config): Config[] {
  const workspace = ['workspace', 'projects'].flatMap(
    (name) => findFile(dirname(file), `vitest.${name}`, [...SCRIPT_EXTENSIONS, '.json']) ?? [],
  );
  const paths = glob(dirname(file), [file, ...workspace].flatMap(patternsIn), false);
  const files = paths.map((path) => (statSync(path).isDirectory() ? defaultIn(path) : path));
  return [...workspace, ...files]
    .filter((other) => other !== file && SCRIPT_EXTENSIONS.some((end) => other.endsWith(end)))
    .map((other) => ({ file: other, folder, isPart: true }));
}

function configsOf(each: Package, isAlone: boolean): Config[] {
  const { folder } = each;
  const scripted = each.commandsOf('vitest').map((command) => {
    const named = valueOf(command, '--config', '-c');
    return {
      file: named === undefined ? defaultIn(folder) : resolve(folder, named),
      folder,
      command,
    };
  });
  const own = glob(folder, [
    `vitest.{config,*.config,config.*}{${SCRIPT_EXTENSIONS.join()}}`,
  ]).filter((file) => !/base|common|shared/.test(basename(file)));
  const isImplied = isAlone && each.dependsOn('vitest') && scripted.length + own.length === 0;
  return [
    ...scripted,
    ...[...own, ...(isImplied ? [defaultIn(folder)] : [])].map((file) => ({ file, folder })),
  ];
}

function find({ packages }: Project): Config[] {
  const own = distinct(packages.flatMap((each) => configsOf(each, packages.length === 1)));
  const parts = distinct(own.flatMap(partsOf));
  return [...own.filter(({ file }) => !parts.some((part) => part.file === file)), ...parts];
}

function pluginCall(project: Project, config: Config, script: ConfigScript): string {
  const folder = dirname(config.file);
  // A relative root would start at Vite's own, which this file moves, perhaps for each project.
  if (/\broot\s*[:,]/.test(script.text.original)) {
    if (!/\bfileURLToPath\b[^(]*['"](?:node:)?url['"]/.test(script.text.original)) {
      script.addImport('{ fileURLToPath }', 'node:url');
    }
    const path = script.quoted(relativeRoot(folder, project.root));
    return `indirections({ root: fileURLToPath(new URL(${path}, import.meta.url)) })`;
  }
  const { root } = rootOption(project, config.isPart ? folder : config.folder);
  return root ? `indirections({ root: ${script.quoted(root)} })` : 'indirections()';
}

function withPlugin(project: Project, config: Config, source: string): string {
  const script = new ConfigScript(source || 'export default {};\n', config.file);
  // A project takes no plugin from the config around it, unless it extends that.
  const inline = projectsIn(script).filter((item) => {
    const base = script.property(item, 'extends');
    return item.type !== 'StringLiteral' && !(base?.type === 'BooleanLiteral' && base.value);
  });
  const holders = isWorkspaceFile(config.file) ? inline : [script.exported, ...inline];
  for (const object of new Set(holders.flatMap((holder) => script.alternatives(holder)))) {
    script.addImport('indirections', 'indirections/vite');
    const call = pluginCall(project, config, script);
    if (!script.isOpen(object) || script.property(object, 'plugins')) {
      script.addToList(object, 'plugins', call, false);
      continue;
    }
    if (!/\bmergeConfig\b/.test(source)) script.addImport('{ mergeConfig }', 'vitest/config');
    script.wrap(object, 'mergeConfig(', `, { plugins: [${call}] })`);
  }
  return script.text.toString();
}

function setUp(project: Project, config: Config, changes: Changes): void {
  if (IS_SET_UP.test(changes.read(config.file) ?? '')) return;
  changes.edit(config.file, (source) => withPlugin(project, config, source));
}

function suites(ask: (...args: string[]) => string, { folder }: Config): Suite[] {
  type Listed = { file: string; projectName?: string }[];
  const listAll = (): Listed => jsonIn<Listed>(ask('list', '--filesOnly', '--json') || '[]');
  const first = listAll();
  const names =
    first.length > 0 ? new Set(first.map(({ projectName }) => projectName)) : [undefined];
  return Array.from(names, (name) => {
    const filesIn = (listed: Listed): string[] =>
      listed
        .filter(({ projectName }) => name === undefined || projectName === name)
        .map(({ file }) => resolve(file));
    let known: Listed | undefined = first;
    const list = (): string[] => {
      const files = filesIn(known ?? listAll());
      known = undefined;
      return files;
    };
    return { name, folder, list };
  });
}

export const vitest: Host = {
  name: 'Vitest',
  testModule: 'vitest',
  find,
  setUp,
  advice(project, { file }) {
    const { root } = rootOption(project, dirname(file));
    const options = root ? `{ root: ${JSON.stringify(root)} }` : '';
    return [
      "import indirections from 'indirections/vite';",
      `plugins: [indirections(${options})],`,
    ];
  },
  invocation: (config) =>
    onNode('vitest', config, existsSync(config.file) ? [`--config=${config.file}`] : []),
  suites,
  only: (files) => [
    'run',
    '--coverage.enabled=false',
    '--typecheck.enabled=false',
    '--reporter=default',
    '--bail=0',
    ...files,
  ],
};
