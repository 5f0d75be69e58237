// Reads the test targets of an Angular workspace from its angular.json.
import { readJsonFile } from '@indirections/core';
import { foldersUpFrom } from '@indirections/project';
import { dirname, existsSync, join, resolve } from '@indirections/runtime/for-node';

export interface TestOptions {
  runner?: string;
  /** A Vitest config's path, or true for `vitest-base.config.*`. */
  runnerConfig?: string | boolean;
  setupFiles?: string[];
  providersFile?: string;
}

interface Target {
  builder?: string;
  options?: TestOptions;
  configurations?: Record<string, TestOptions>;
}

interface WorkspaceProject {
  root?: string;
  sourceRoot?: string;
  architect?: { test?: Target };
  targets?: { test?: Target };
}

export interface TestTarget {
  project: string;
  /** The workspace's angular.json. */
  file: string;
  /** Where the target's options stand in that file. */
  optionsPath: string[];
  root: string;
  sourceRoot: string;
  builder: string;
  options: TestOptions;
  /** Each lays its own options over those above. */
  configurations: TestOptions[];
}

/** Those of the workspace that `folder` is in. */
export function testTargetsAround(folder: string): TestTarget[] {
  const file = foldersUpFrom(folder)
    .map((above) => join(above, 'angular.json'))
    .find((each) => existsSync(each));
  if (file === undefined) return [];
  const { projects = {} } = readJsonFile(file) as { projects?: Record<string, WorkspaceProject> };
  return Object.entries(projects).flatMap(([project, described]) => {
    const key = described.architect ? 'architect' : 'targets';
    const { builder, options = {}, configurations = {} } = described[key]?.test ?? {};
    if (builder === undefined) return [];
    const root = resolve(dirname(file), described.root ?? '');
    return {
      project,
      file,
      optionsPath: ['projects', project, key, 'test', 'options'],
      root,
      sourceRoot: resolve(dirname(file), described.sourceRoot ?? join(root, 'src')),
      builder,
      options,
      configurations: Object.values(configurations),
    };
  });
}

export const usesVitest = ({ builder, options }: TestTarget): boolean =>
  builder === '@angular/build:unit-test' && options.runner !== 'karma';

export const usesKarma = ({ builder, options }: TestTarget): boolean =>
  builder.endsWith(':karma') || options.runner === 'karma';
