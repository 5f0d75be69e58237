// A test cannot see Jest's config. The transform can, and it runs in the main realm of the same process.
import type { Settings } from '@indirections/core';
import { runInThisContext } from '@indirections/runtime/for-node';
import type { JestOptions } from './types';

interface ProjectFacts {
  config: JestOptions['config'];
  settings: Settings;
}

interface Shared {
  byFile: Map<string, ProjectFacts>;
  latest?: ProjectFacts;
  /** What makes the running test file's mocks. */
  mocker?: object;
}

const KEY = Symbol.for('indirections.jest');

let found: Shared | undefined;

function shared(): Shared {
  if (found) return found;
  const global = runInThisContext('globalThis') as Partial<Record<symbol, Shared>>;
  // An object of a test file's realm would keep all of that alive.
  const isMain = (global as object) === globalThis;
  return (found =
    global[KEY] ?? (isMain ? (global[KEY] = { byFile: new Map() }) : { byFile: new Map() }));
}

export function noteMocker(mocker: object | undefined): void {
  shared().mocker = mocker;
}

export const currentMocker = (): object | undefined => shared().mocker;

/** Jest asks for a test file's cache key just before it runs that file. */
export function noteProject(filename: string, facts: ProjectFacts): void {
  shared().byFile.set(filename, facts);
  shared().latest = facts;
}

/** Another project may run the same file next, and not through our transform. */
export const forgetProject = (testFile: string): void => void shared().byFile.delete(testFile);

export const projectOf = (testFile: string): ProjectFacts | undefined =>
  shared().byFile.get(testFile);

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
  let files: string[] = [];
  return () => {
    // While the set-up files run, the test file has not come by yet.
    const facts = load.main ? projectOf(testFile) : (projectOf(testFile) ?? shared().latest);
    const { setupFiles = [], setupFilesAfterEnv = [] } = facts?.config ?? {};
    if (files.length === 0) files = [...setupFiles, ...setupFilesAfterEnv];
    if (files.length === 0) files = unrequiredModules(load, ownFile);
    return files;
  };
}
