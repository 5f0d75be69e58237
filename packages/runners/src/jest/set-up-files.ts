// A test cannot see Jest's config. The transform can, and it runs in the main realm of the same process.
import { runInThisContext } from 'node:vm';
import type { JestOptions } from './types';

const KEY = Symbol.for('indirections.setUpFiles');

const mainGlobal = (): Partial<Record<symbol, string[]>> =>
  runInThisContext('globalThis') as Record<symbol, string[]>;

export function noteSetUpFiles({
  setupFiles = [],
  setupFilesAfterEnv = [],
}: JestOptions['config']): void {
  const global = mainGlobal();
  global[KEY] = [...new Set([...(global[KEY] ?? []), ...setupFiles, ...setupFilesAfterEnv])];
}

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
export function setUpFileFinder(load: NodeJS.Require, ownFile: string): () => string[] {
  let found: string[] = [];
  return () => {
    if (found.length === 0) found = unrequiredModules(load, ownFile);
    return [...found, ...(mainGlobal()[KEY] ?? [])];
  };
}
