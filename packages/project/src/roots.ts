import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { attempt } from '@indirections/runtime/reflect';
import { CONFIG_FILE, readJsonFile } from '@indirections/core';
import { relativeRoot } from '@indirections/hosts/jest-layers';
import type { Changes } from '../edit/changes';
import { foldersUpFrom, type Project } from '../project/project';
import type { Config, CommandLine } from './host';

/** The file behind the command that an installed package has. */
export function binOf(name: string, from: string): string | undefined {
  const folder = foldersUpFrom(from)
    .map((above) => join(above, 'node_modules', name))
    .concat(
      attempt(() => dirname(createRequire(join(from, '_')).resolve(`${name}/package.json`))) ?? [],
    )
    .find((candidate) => existsSync(join(candidate, 'package.json')));
  if (folder === undefined) return undefined;
  const { bin } = readJsonFile(join(folder, 'package.json')) as {
    bin: string | Record<string, string>;
  };
  return resolve(folder, typeof bin === 'string' ? bin : bin[name]!);
}

export function onNode(
  name: string,
  { folder, command }: Config,
  args: string[],
): CommandLine | undefined {
  const bin = binOf(name, folder);
  const flags = command?.nodeFlags.filter((flag) => !flag.startsWith('--inspect')) ?? [];
  return bin === undefined
    ? undefined
    : { program: process.execPath, args: [...flags, bin, ...args] };
}

/** The first of each file. */
export const distinct = (configs: Config[]): Config[] =>
  configs.filter(({ file }, index) => configs.findIndex((other) => other.file === file) === index);

/** `root` as an option, where a runner's own root is not the one that ids start at. */
export const rootOption = (project: Project, from: string): { root?: string } =>
  from === project.root ? {} : { root: relativeRoot(from, project.root) };

/** For a runner that takes no options, and reads them from the config file in its working folder. */
export function storeRoot(project: Project, { folder }: Config, changes: Changes): void {
  const file = join(folder, CONFIG_FILE);
  const { root } = rootOption(project, folder);
  if (root !== undefined && !existsSync(file)) changes.setJson(file, ['root'], root);
}

/** The JSON in a runner's output, where a config file may have printed more. */
export function jsonIn<Value>(output: string): Value {
  const start = Array.from(output.matchAll(/^[[{](?:["\]{]|$)/gm)).at(-1)?.index ?? 0;
  const end = Math.max(output.lastIndexOf('}'), output.lastIndexOf(']')) + 1;
  return JSON.parse(output.slice(start, end)) as Value;
}
