// A forked child and a worker inherit `--import indirections/register`, and Node looks for that name
// from the working folder. In a folder outside the project, they would fail to start.
import Module from 'node:module';
import threads, { type WorkerOptions } from 'node:worker_threads';
import { isAbsolute, pathToFileURL, shippedFile } from '@indirections/runtime/for-node';
import { entryNamedBy, NODE_OPTIONS_WORD, withoutQuotes } from './preloads';
import { findsPackageFrom, FOLDER_PARAMETER, projectFolder, workingFolder } from './project-folder';

const PRELOAD_FLAG = /^(?:--import|--require|-r)$/;

function fullNameOf(flag: string, preload: string): string {
  const isRelative =
    PRELOAD_FLAG.test(flag) && !preload.startsWith('file:') && !isAbsolute(preload);
  const entry = isRelative ? entryNamedBy(preload) : undefined;
  if (entry === undefined) return preload;
  if (flag !== '--import') return shippedFile(`${entry}.cjs`);
  const url = pathToFileURL(shippedFile(`${entry}.mjs`));
  url.searchParams.set(FOLDER_PARAMETER, projectFolder);
  return url.href;
}

/** `previous` is the word ahead, which is the flag where `word` is its value. */
function withFullName(word: string, previous = ''): string {
  const [, flag, value] = /^(--[\w-]+)=(.*)/s.exec(word) ?? [];
  return flag === undefined ? fullNameOf(previous, word) : `${flag}=${fullNameOf(flag, value!)}`;
}

function nodeOptionsWithFullNames(text: string): string {
  let previous = '';
  return text.replace(NODE_OPTIONS_WORD, (written) => {
    const word = withoutQuotes(written);
    const full = withFullName(word, previous);
    previous = word;
    if (full === word) return written;
    return /[\s"]/.test(full) ? `"${full.replace(/["\\]/g, '\\$&')}"` : full;
  });
}

/** A worker refuses flags that are about the whole process. Its error lists those up to the first with a separate value. */
function startWithFlags(execArgv: string[], start: (execArgv: string[]) => object): object {
  try {
    return start(execArgv);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code !== 'ERR_WORKER_INVALID_EXEC_ARGV') throw error;
    const refused = message.slice(message.indexOf(': ') + 2).split(', ');
    // As `foo` is in `--title foo`. Node would stop reading flags there.
    const isValueOfRefused = (word: string, index: number): boolean =>
      !word.startsWith('-') && refused.includes(execArgv[index - 1]!);
    const left = execArgv.filter(
      (word, index) => !refused.includes(word) && !isValueOfRefused(word, index),
    );
    if (left.length === execArgv.length) throw error;
    return startWithFlags(left, start);
  }
}

/**
 * A worker takes its flags from Node's own record, and not from `process.execArgv`. No hook runs
 * ahead of its start, so the class is wrapped. That changes a start only where it would fail.
 */
function giveWorkersFullNames(flags: string[]): void {
  const firstFolder = workingFolder();
  const { Worker } = threads;
  const wrapped: typeof Worker = new Proxy(Worker, {
    construct(_, args: [file: string | URL, options?: WorkerOptions], newTarget): object {
      const start = (given: unknown[]): object =>
        Reflect.construct(Worker, given, newTarget) as object;
      const [file, options] = args;
      const folder = workingFolder();
      if (options?.execArgv || folder === firstFolder || (folder && findsPackageFrom(folder)))
        return start(args);
      return startWithFlags(flags, (execArgv) => start([file, { ...options, execArgv }]));
    },
  });
  threads.Worker = Worker.prototype.constructor = wrapped;
  Module.syncBuiltinESMExports();
}

export function letChildrenStartAnywhere(): void {
  const { execArgv, env } = process;
  const flags = execArgv.map((word, index) => withFullName(word, execArgv[index - 1]));
  const variable = env.NODE_OPTIONS && nodeOptionsWithFullNames(env.NODE_OPTIONS);
  if (variable === env.NODE_OPTIONS && flags.every((word, index) => word === execArgv[index]))
    return;
  execArgv.splice(0, execArgv.length, ...flags);
  if (variable) env.NODE_OPTIONS = variable;
  giveWorkersFullNames(flags);
}
