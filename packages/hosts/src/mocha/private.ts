// What is used of Mocha beyond its runner's events.
import { attempt, isFunction, type AnyFunction } from '@indirections/runtime/for-all';
import { createRequire, join } from '@indirections/runtime/for-node';
import { having } from '../common/shape';
import { projectFolder } from '../node/project-folder';
import type { Mocha, Runnable, Runner } from './model';

const fromProject = createRequire(join(projectFolder, 'package.json'));

/** The program that is running may have another copy than the project, as under `npx`. */
function loaders(): NodeJS.Require[] {
  const main = attempt(() => fromProject.resolve(process.argv[1]!));
  return main === undefined ? [fromProject] : [createRequire(main), fromProject];
}

/** Mocha's own package does not reach itself by its name. */
const NAMES = ['mocha', '../../mocha', '../../../mocha'];

function asMocha(exported: unknown): Mocha | undefined {
  const given = isFunction(exported) ? exported : (exported as { default?: unknown })?.default;
  const mocha = having<Mocha>(given, {
    Runner: 'function',
    Runnable: 'function',
    Hook: 'function',
  });
  return (
    having<Runner>(mocha?.Runner.prototype, { run: 'function', fail: 'function' }) &&
    having<Mocha['Runnable']['prototype']>(mocha?.Runnable.prototype, { run: 'function' }) &&
    mocha
  );
}

/** No plugin is given the runner, so its class's `run` is wrapped. `fail` is how it fails a test. */
export function loadMochas(): Set<Mocha> {
  const files = loaders().flatMap((load) =>
    NAMES.flatMap((name) => attempt(() => load.resolve(name)) ?? []),
  );
  const own = files.filter((file) => /[\\/]mocha[\\/]index\.js$/.test(file));
  // Mocha 12 is an ES module around this file.
  const load = (file: string): unknown =>
    attempt((): unknown => createRequire(file)('./lib/mocha.cjs')) ??
    attempt((): unknown => fromProject(file));
  return new Set(own.flatMap((file) => asMocha(load(file)) ?? []));
}

type HookUp = (kind: string, done: (...args: unknown[]) => void) => void;

/** No event says that a test's last `afterEach` hook has run. The runner's `hookUp` calls back then. */
export function afterLastHookOfTest(runner: Runner, listener: () => void): void {
  const known = having<{ hookUp: HookUp }>(runner, { hookUp: 'function' });
  if (!known) return;
  const hookUp = known.hookUp.bind(known);
  known.hookUp = (kind, done) =>
    hookUp(kind, (...args) => {
      // After a hook's error, Mocha goes on with the hooks of the outer blocks.
      if (kind === 'afterEach' && !args[0]) listener();
      done(...args);
    });
}

/** A retry is a copy of its test. Without this, one of two tests with the same name is recorded as the other. */
export const firstTryOf = (test: Runnable): Runnable =>
  having<{ retriedTest(): Runnable | undefined }>(test, {
    retriedTest: 'function',
  })?.retriedTest() ?? test;

export type MochaOptions = Partial<Record<string, unknown>>;

/** A function of a file in Mocha's `lib/cli`. */
function cliFunction(file: string, name: string): AnyFunction | undefined {
  const modules = loaders().flatMap((load) =>
    ['', '.cjs'].map((end) => attempt((): unknown => load(`mocha/lib/cli/${file}${end}`))),
  );
  return modules
    .map((each) => having<Record<string, AnyFunction>>(each, { [name]: 'function' })?.[name])
    .find(Boolean);
}

/** What Mocha makes of these arguments and its config files. Without it, `init` checks nothing. */
export const loadOptions = (args: string[]): MochaOptions | undefined =>
  cliFunction('options', 'loadOptions')?.(args) as MochaOptions | undefined;

/** The one that it reads from the working folder. Without it, `init` edits package.json. */
export const findConfigFile = (): string | undefined =>
  cliFunction('config', 'findConfig')?.() as string | undefined;
