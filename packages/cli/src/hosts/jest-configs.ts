// Finds a project's Jest configs, and reads what can be read of them without running them.
import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { readJsonFile } from '@indirections/core';
import { rootDirOf, type JestConfig } from '@indirections/hosts/jest-layers';
import { withRootDir } from '@indirections/hosts/jest-modules';
import { attempt } from '@indirections/runtime/reflect';
import { ConfigScript } from '../edit/config-script';
import { itemsOf, stringsIn } from '../edit/config-tree';
import { findFile, glob, SCRIPT_EXTENSIONS, type Package, type Project } from '../project/project';
import { valueOf } from '../project/scripts';
import type { Config } from './host';
import { distinct } from './shared';

const EXTENSIONS = [...SCRIPT_EXTENSIONS, '.json'];
const ANY_EXTENSION = `{${EXTENSIONS.join()}}`;

export const pathInJson = (file: string): string[] =>
  basename(file) === 'package.json' ? ['jest'] : [];

export function readJsonConfig(file: string): JestConfig {
  const content = readJsonFile(file) as JestConfig & { jest?: JestConfig };
  return (pathInJson(file).length > 0 ? content.jest : content) ?? {};
}

/** Its `rootDir` and `projects`. A project that is no plain string may be any config below it. */
export function outlineOf(file: string): {
  rootDir: string;
  patterns: string[];
  hasInline: boolean;
  hasProjects: boolean;
} {
  const folder = dirname(file);
  if (file.endsWith('.json')) {
    const config = readJsonConfig(file);
    const { projects = [] } = config;
    const patterns = projects.filter((project) => typeof project === 'string');
    return {
      rootDir: rootDirOf(config, folder),
      patterns,
      hasInline: patterns.length < projects.length,
      hasProjects: projects.length > 0,
    };
  }
  const script = attempt(() => new ConfigScript(readFileSync(file, 'utf8'), file));
  const [object] = script?.alternatives(script.exported) ?? [];
  const [rootDir, projects] = ['rootDir', 'projects'].map((key) => {
    const value = script?.property(object, key);
    return value && script!.resolve(value);
  });
  // As in `path.join(__dirname, '..')`.
  const parts = rootDir ? stringsIn(rootDir).filter((text) => !/^(?:node:)?path$/.test(text)) : [];
  const items = projects ? (itemsOf(projects) ?? [projects]) : [];
  const written = items.filter(({ type }) => type === 'StringLiteral').flatMap(stringsIn);
  const isKnown = items.every(({ type }) => /^(?:StringLiteral|ObjectExpression)$/.test(type));
  return {
    rootDir: rootDirOf({ rootDir: parts.join('/') || '.' }, folder),
    patterns: isKnown ? written : [...written, `*/**/jest.config${ANY_EXTENSION}`],
    hasInline: written.length < items.length,
    hasProjects: projects !== undefined,
  };
}

function defaultIn(folder: string): string | undefined {
  const own = findFile(folder, 'jest.config', EXTENSIONS);
  const manifest = findFile(folder, 'package', ['.json']);
  // The key may also name a file.
  const named = manifest && (readJsonFile(manifest) as { jest?: unknown }).jest;
  return own ?? (typeof named === 'string' ? resolve(folder, named) : manifest);
}

function partsOf({ file, folder }: Config): Config[] {
  const { rootDir, patterns } = outlineOf(file);
  const paths = patterns.map((pattern) => withRootDir(pattern, rootDir).replaceAll('\\', '/'));
  return glob(rootDir, paths, false).flatMap((path) => {
    const own = statSync(path).isDirectory() ? defaultIn(path) : path;
    const isConfig =
      own !== undefined && own !== file && EXTENSIONS.some((end) => own.endsWith(end));
    return isConfig ? { file: own, folder, isPart: true } : [];
  });
}

function configsOf(each: Package, isAlone: boolean): Config[] {
  const { folder, manifest } = each;
  const usual = defaultIn(folder)!;
  const scripted = each.commandsOf('jest').map((command) => {
    const named = valueOf(command, '--config', '-c');
    return { file: named === undefined ? usual : resolve(folder, named), folder, command };
  });
  const others = glob(folder, [
    `jest{.,-}*config*${ANY_EXTENSION}`,
    '{test,tests,e2e}/jest{.config,-*}.json',
  ])
    // These hold what other configs share.
    .filter((file) => !/base|common|shared|preset/.test(basename(file)));
  const isUsual =
    usual !== each.file ||
    manifest.jest ||
    (isAlone && each.dependsOn('jest') && scripted.length === 0);
  const files = [...(isUsual ? [usual] : []), ...others];
  return [...scripted, ...files.map((file) => ({ file, folder }))].filter(({ file }) =>
    existsSync(file),
  );
}

export function findJestConfigs({ packages }: Project): Config[] {
  const own = distinct(packages.flatMap((each) => configsOf(each, packages.length === 1)));
  const parts = distinct(own.flatMap(partsOf));
  return [...own.filter(({ file }) => !parts.some((part) => part.file === file)), ...parts];
}
