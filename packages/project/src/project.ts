// A project's packages, as far as finding its test runners needs them.
import { readJsonFile } from '@indirections/core';
import { IndirectionsError, printable, quote } from '@indirections/runtime/for-all';
import {
  dirname,
  existsSync,
  join,
  readFileSync,
  realpathSync,
  relative,
  resolve,
} from '@indirections/runtime/for-node';
import { globSync } from 'tinyglobby';
import { parse as parseYaml } from 'yaml';
import { commandsIn, runsTests, type ScriptCommand } from './commands';
import type { Run } from './host';

interface Manifest {
  type?: string;
  scripts?: Record<string, string>;
  dependencies?: object;
  devDependencies?: object;
  workspaces?: string[] | { packages?: string[] };
  jest?: unknown;
  mocha?: unknown;
  babel?: unknown;
}

export const SCRIPT_EXTENSIONS = ['.js', '.ts', '.mjs', '.cjs', '.mts', '.cts'];

export const findFile = (folder: string, stem: string, extensions: string[]): string | undefined =>
  extensions.map((extension) => join(folder, stem + extension)).find((file) => existsSync(file));

export const foldersUpFrom = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...foldersUpFrom(dirname(folder))];

/** Files and folders, as absolute paths, in order. */
export const glob = (folder: string, patterns: string[], onlyFiles = true): string[] =>
  globSync(patterns, {
    cwd: folder,
    ignore: ['**/node_modules/**'],
    onlyFiles,
    expandDirectories: false,
  })
    .map((path) => resolve(folder, path))
    .sort();

export class Package {
  readonly file: string;
  readonly manifest: Manifest;
  readonly commands: ScriptCommand[];

  constructor(readonly folder: string) {
    this.file = join(folder, 'package.json');
    this.manifest = readJsonFile(this.file) ?? {};
    this.commands = commandsIn(this.manifest.scripts ?? {}, folder);
  }

  /** Those of the script `test` first. */
  commandsOf(...programs: string[]): ScriptCommand[] {
    return this.commands
      .filter(({ program }) => programs.includes(program.text))
      .sort((a, b) => Number(b.script === 'test') - Number(a.script === 'test'));
  }

  runsOf(...programs: string[]): Run[] {
    return this.commandsOf(...programs)
      .filter(runsTests)
      .map((command) => ({ folder: command.folder, command }));
  }

  /** Not counting the one that `npm init` writes. */
  get hasTestScript(): boolean {
    return Object.entries(this.manifest.scripts ?? {}).some(
      ([name, text]) => /^test(?::|$)/.test(name) && !String(text).includes('no test specified'),
    );
  }

  dependsOn(name: string): boolean {
    return name in { ...this.manifest.dependencies, ...this.manifest.devDependencies };
  }

  get members(): string[] {
    const { workspaces = [] } = this.manifest;
    const file = join(this.folder, 'pnpm-workspace.yaml');
    const pnpm = existsSync(file)
      ? (parseYaml(readFileSync(file, 'utf8')) as { packages?: string[] })
      : {};
    const patterns =
      pnpm?.packages ?? (Array.isArray(workspaces) ? workspaces : workspaces.packages) ?? [];
    const manifests = patterns.map((pattern) => `${pattern.replace(/\/$/, '')}/package.json`);
    return glob(this.folder, manifests).map(dirname);
  }
}

export class Project {
  readonly folder: string;
  /** The folder that ids start at: that of the workspace, where the project is part of one. */
  readonly root: string;
  readonly packages: Package[];

  constructor(folder: string) {
    if (!existsSync(join(folder, 'package.json'))) {
      throw new IndirectionsError(
        `${quote(folder)} has no package.json. Run this in your project's folder.`,
      );
    }
    this.folder = realpathSync(folder);
    const main = new Package(this.folder);
    this.packages = [
      main,
      ...main.members.filter((other) => other !== this.folder).map((other) => new Package(other)),
    ];
    const above = foldersUpFrom(dirname(this.folder));
    this.root =
      above.find((other) => new Package(other).members.includes(this.folder)) ?? this.folder;
  }

  /** A path as it is printed. */
  show(file: string): string {
    return printable(relative(this.folder, file).replaceAll('\\', '/') || '.');
  }
}
