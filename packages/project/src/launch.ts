// Starts a project's tools, with the variables that their script gives them.
import type { ChildProcess } from 'node:child_process';
import { stripVTControlCharacters } from 'node:util';
import { readJsonFile } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import {
  createRequire,
  delimiter,
  dirname,
  existsSync,
  isAbsolute,
  join,
  resolve,
  shippedFile,
} from '@indirections/runtime/for-node';
import spawn from 'cross-spawn';
import { flagsOf, spelt } from './commands';
import { lastJsonText } from './last-json';
import type { Run } from './host';
import { foldersUpFrom } from './project';

/** Why something could not be found out. */
export class NotChecked extends Error {
  constructor(
    message: string,
    /** The runner or this package is not installed. */
    readonly isMissing = false,
  ) {
    super(message);
  }
}

const MOST_MILLISECONDS = 300_000;

/** The file behind the command that an installed package has. */
export function binOf(name: string, from: string, command = name): string | undefined {
  // Plug'n'Play has no folder to look in.
  const resolved = attempt(() => createRequire(join(from, '_')).resolve(`${name}/package.json`));
  const manifest = foldersUpFrom(from)
    .map((above) => join(above, 'node_modules', name, 'package.json'))
    .concat(resolved ?? [])
    .find((file) => existsSync(file));
  if (manifest === undefined) return undefined;
  const { bin } = readJsonFile(manifest) as { bin: string | Record<string, string> };
  return resolve(dirname(manifest), typeof bin === 'string' ? bin : bin[command]!);
}

/** Whether a module that a flag or a config names is the project's own, and not a package. */
export const isLocal = (name: string, folder: string): boolean =>
  !/node_modules|\.pnp\./.test(name) &&
  (/^(?:\.|file:)/.test(name) ||
    isAbsolute(name) ||
    // Mocha takes a path with no dot ahead of it, too.
    ['', '.js'].some((end) => existsSync(join(folder, name + end))));

/** Node's flags, less those that run a file of the project or wait for a debugger. */
export function withoutSetUp(words: string[], folder: string): string[] {
  const { flags } = flagsOf(words.map((text) => ({ text })));
  const isSetUp = ([name, value = '']: [string, string?]): boolean =>
    /^(?:-r|--require|--import|--preload)$/.test(name) && isLocal(value, folder);
  return spelt(flags.filter((flag) => !isSetUp(flag) && !flag[0].startsWith('--inspect')));
}

/** Nothing of a test run that started this command may pass for the project's own. */
function environmentOf({ folder, command }: Run, isFull: boolean): NodeJS.ProcessEnv {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(?:JEST_|VITEST|NODE_TEST_)/.test(name),
  );
  const bins = foldersUpFrom(folder).map((above) => join(above, 'node_modules', '.bin'));
  const env = { ...command?.env };
  if (env.NODE_OPTIONS !== undefined && !isFull)
    env.NODE_OPTIONS = withoutSetUp(env.NODE_OPTIONS.split(/\s+/), folder).join(' ');
  const PATH = [...bins, process.env.PATH].join(delimiter);
  return { ...Object.fromEntries(own), PATH, NO_COLOR: '1', ...env };
}

export interface Outcome {
  stdout: string;
  /** Both streams, as plain text. */
  output: string;
  isDone: boolean;
}

const running = new Set<ChildProcess>();

export function stopAll(): void {
  for (const child of running) child.kill();
}

export function launch(run: Run, words: string[], isFull = false, input = ''): Promise<Outcome> {
  const [program, ...args] = [...(run.command?.wrappers ?? []), ...words];
  const env = environmentOf(run, isFull);
  const child = spawn(program!, args, { cwd: run.folder, env });
  // The option `timeout` would keep this process waiting after a program that never started.
  setTimeout(() => child.kill(), MOST_MILLISECONDS).unref();
  running.add(child);
  let [stdout, stderr] = ['', ''];
  child.stdout!.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  child.stderr!.setEncoding('utf8').on('data', (text: string) => (stderr += text));
  child.stdin!.on('error', () => {}).end(input);
  return new Promise((done) => {
    const finish = (isDone: boolean): void => {
      running.delete(child);
      done({ stdout, output: stripVTControlCharacters(`${stderr}\n${stdout}`), isDone });
    };
    child.on('error', (error) => ((stderr += error.message), finish(false)));
    child.on('close', (status) => finish(status === 0));
    // Something that it started may hold the pipes open.
    child.on('exit', (status) => setTimeout(() => finish(status === 0), 1000).unref());
  });
}

/** Node, with the flags that the script gives it. */
export function launchNode(
  run: Run,
  args: string[],
  isFull = false,
  input?: string,
): Promise<Outcome> {
  const own = run.command?.nodeFlags ?? [];
  const flags = isFull
    ? own.filter((flag) => !flag.startsWith('--inspect'))
    : withoutSetUp(own, run.folder);
  return launch(run, [process.execPath, ...flags, ...args], isFull, input);
}

/** The JSON in a runner's output, where a config file may have printed more. */
export function jsonIn<Value>({ stdout, output, isDone }: Outcome): Value {
  const value = isDone ? attempt(() => JSON.parse(lastJsonText(stdout)) as Value) : undefined;
  if (value === undefined) throw new NotChecked(`The config did not load:\n${output}`);
  return value;
}

/** Has a host's `inside.ts` answer `request`, in a process that is started as the runner's would be. */
export const ask = (run: Run, host: string, request: object, isFull = false): Promise<Outcome> =>
  launchNode(run, [shippedFile(`inside-${host}.mjs`)], isFull, JSON.stringify(request));
