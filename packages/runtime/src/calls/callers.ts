// Says whose code a file or a stack frame is. Nothing else in the runtime reads the stack for that.
import type { AnyFunction } from '../protocol/hub';
import { callSites } from '../support/call-sites';
import { fileOf, plainPath } from '../support/inspector';
import { nodeProcess } from '../support/platform';
import { attempt, isNative, sourceOf } from '../support/reflect';
import { LEFT_OUT, packageOfFile } from '../support/selectors';
import { anyModule, functionsOf, latestModule } from './loads';

export interface Caller {
  kind: 'project' | 'test' | 'node' | 'package';
  file: string;
  /** The package's, or that of Node's module, as in `node:assert`. */
  name?: string;
}

const OWN_PACKAGE = 'indirections';

/** In a bundle, the file that the runtime was put into. */
const ownFile = callSites(undefined, 1)[0]?.getFileName() ?? '';
const ownFolder = /^.*[\\/]dist[\\/](?=index\.[cm]js)/.exec(ownFile)?.[0];

/** Leaves out the folders that the file shares with the project. What those are called says nothing about it. */
function belowRoot(file: string): { path: string; isInside: boolean } {
  const root = anyModule()?.root ?? attempt(() => nodeProcess?.cwd?.()) ?? '';
  const [rootSteps, steps] = [plainPath(root).split('/'), file.split('/')];
  let shared = 0;
  while (shared < rootSteps.length && rootSteps[shared] === steps[shared]) shared++;
  return { path: steps.slice(shared).join('/'), isInside: shared === rootSteps.length };
}

export function describeFile(url: string): Caller {
  if (/^(?:node|bun):/.test(url)) return { kind: 'node', file: url, name: url };
  const file = plainPath(url).replace(/\?.*/s, '');
  if (url === ownFile || (ownFolder && url.startsWith(ownFolder)))
    return { kind: 'package', file, name: OWN_PACKAGE };
  const { path, isInside } = belowRoot(file);
  if (isInside && latestModule(path)) return { kind: 'project', file };
  const name = packageOfFile(isInside ? path : file);
  // Vite serves each package to a browser as one file in a folder of its own.
  if (name)
    return { kind: 'package', file, name: name === '.vite' ? /[^/]*$/.exec(file)![0] : name };
  return { kind: LEFT_OUT.some((hasMark) => hasMark(path)) ? 'test' : 'project', file };
}

/** Who has called `callee`, and who has called them. Empty where the engine does not tell. */
export const callersOf = (callee: AnyFunction, most?: number): Caller[] =>
  callSites(callee, most).flatMap((frame) => {
    // A field's initialiser has a frame above its constructor's.
    const url = frame.getFunctionName()?.startsWith('<') ? undefined : frame.getFileName();
    return url ? describeFile(url) : [];
  });

/** The same for the running code, without the runtime's own frames. */
export const outsideCallers = (most?: number): Caller[] =>
  callersOf(outsideCallers, most).filter(({ name }) => name !== OWN_PACKAGE);

export interface Frame extends Caller {
  /** The file as an id has it, where it is in the project. */
  path: string;
  line: number;
}

const FRAME = /^ +at (?:async )?(?:.*? \()?(.*?):(\d+):\d+\)?$/gm;

/** The frames of an error's `stack`, but for our own. A runner maps those to the source, and does not map call sites. */
export const framesIn = (stack: string): Frame[] =>
  Array.from(stack.matchAll(FRAME), ([, url, line]): Frame => {
    const caller = describeFile(url!);
    const { path, isInside } = belowRoot(caller.file);
    const shown = isInside ? path : caller.file.replace(/^https?:\/\/[^/]*\//, '');
    return { ...caller, path: shown, line: Number(line) };
  }).filter(({ name }) => name !== OWN_PACKAGE);

/** The id of the nearest running function of the project that its frame's name leaves no doubt about. */
export function nearestRunningId(most: number): string | undefined {
  const lastName = (name: string): string => name.replace(/^.*\./, '');
  for (const frame of callSites(nearestRunningId, most)) {
    const module = latestModule(belowRoot(describeFile(frame.getFileName() ?? '').file).path);
    const [only, ...others] = (module ? functionsOf(module) : []).filter(
      ({ name, unguarded }) =>
        !unguarded && lastName(name) === lastName(frame.getFunctionName() ?? ''),
    );
    if (only && others.length === 0) return only.id;
  }
  return undefined;
}

const INSPECTORS =
  /^(?:node:(?:internal\/)?(?:assert|util|console)|@jest\/|@sinonjs\/|@vitest[/_]|jest-|vitest|(?:expect|pretty-format|chai|loupe|deep-eql|tinyspy)(?:\.js)?$)/;

/** A runner, a matcher or a printer. These look at far more of a value than code does. */
export const isInspector = (caller: Caller | undefined): boolean =>
  INSPECTORS.test(caller?.name ?? '');

/** Its text has a guard or a route, so the calls that it makes pass the runtime. */
export const isInstrumented = (fn: AnyFunction): boolean =>
  /\btypeof _[gr]\d\w{4} ?==/.test(sourceOf(fn));

/** The inspector is slow, and closures of one source are many. */
const packagesBySource = new Map<string, string | undefined>();

const realsByWrapper = new WeakMap<object, AnyFunction>();

/** For a lasting wrapper of ours around a package's function, so that a fence on that package covers it. */
export const noteWrapper = (wrapper: AnyFunction, real: AnyFunction): void =>
  void realsByWrapper.set(wrapper, real);

/** The package whose files define `given`. */
export function packageOf(given: AnyFunction): string | undefined {
  const fn = realsByWrapper.get(given) ?? given;
  if (isNative(fn) || isInstrumented(fn)) return undefined;
  const source = sourceOf(fn);
  if (!packagesBySource.has(source)) {
    const file = fileOf(fn);
    const owner = file === undefined ? undefined : describeFile(file);
    const isPackage = owner?.kind === 'package' && owner.name !== OWN_PACKAGE;
    packagesBySource.set(source, isPackage ? owner.name : undefined);
  }
  return packagesBySource.get(source);
}
