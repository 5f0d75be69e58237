// A test cannot see Jest's config. The transform can, and it runs in the main realm of the same process.
import { runInThisContext } from 'node:vm';
import type { Settings } from '@indirections/core';
import type { JestOptions } from './types';

interface ProjectFacts {
  config: JestOptions['config'];
  settings: Settings;
}

const KEY = Symbol.for('indirections.projects');

let byFile: Map<string, ProjectFacts> | undefined;

function factsByFile(): Map<string, ProjectFacts> {
  if (byFile) return byFile;
  const global = runInThisContext('globalThis') as Partial<
    Record<symbol, Map<string, ProjectFacts>>
  >;
  return (byFile = global[KEY] ??= new Map<string, ProjectFacts>());
}

/** Jest asks for a test file's cache key just before it runs that file. */
export function noteProject(filename: string, facts: ProjectFacts): void {
  factsByFile().set(filename, facts);
}

export const projectOf = (testFile: string): ProjectFacts | undefined =>
  factsByFile().get(testFile);

/**
 * Under the Babel plugin alone, they are the modules ahead of the test file that nothing required.
 * After a module reset, or among ES modules, other files look like that too.
 */
function unrequiredModules(load: NodeJS.Require, ownFile: string): string[] {
  const files = Object.keys(load.cache);
  if (!files.includes(ownFile) || !load.main) return [];
  const ahead = files.slice(0, Math.max(0, files.indexOf(load.main.filename)));
  return ahead.filter((file) => !load.cache[file]!.parent);
}

/** Gives a function that remembers what it has once found. */
export function setUpFileFinder(
  load: NodeJS.Require,
  ownFile: string,
  testFile: string,
): () => string[] {
  let found: string[] = [];
  return () => {
    const { setupFiles = [], setupFilesAfterEnv = [] } = projectOf(testFile)?.config ?? {};
    if (found.length === 0) found = [...setupFiles, ...setupFilesAfterEnv];
    if (found.length === 0) found = unrequiredModules(load, ownFile);
    return found;
  };
}
