// Why a target is out of reach, and what to do about it.
import type { GuardSite, LoadedModule } from '../calls/model';
import { bindingName, functionsOf, latestModule, latestModules } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { parseSelector, splitId } from '../support/selectors';
import { IndirectionsError } from '../support/errors';
import { hub } from '../support/meeting';
import { suggestNearest } from '../support/nearest';
import { printable, quote } from '../support/preview';
import { nameOf } from '../support/reflect';

const DOCTOR = 'To see why, run `npx indirections doctor`.';
const whyNotSetUp = (): string =>
  hub.runner?.whyNoGuards ??
  'The plugin is not set up, or this is not a test build: run `npx indirections init`.';
export const WHAT_IS_LEFT_OUT =
  'Test files, __mocks__, node_modules, files outside the root and files marked ' +
  'indirections-ignore-file are excluded; name the file in `include`, or remove the mark.';

const NOT_IN_THIS_PART =
  'the framework has split its file, and it is in no part that has loaded here. In a running ' +
  "application, the server's code is set with inServer, and the page's with inPage";

export function unguardedError({ id, unguarded, removed, module }: GuardSite): IndirectionsError {
  const reason = removed && module.isPart ? NOT_IN_THIS_PART : printable(unguarded!);
  return new IndirectionsError(`${quote(id)} has no guard: ${reason}.`);
}

/** What the options, as any loaded module carries them, say against `path`. */
export function exclusionOf(path: string): string | undefined {
  const { include, exclude } = latestModules()[0] ?? {};
  const excluding = exclude?.find((text) => {
    const selector = parseSelector(text);
    return selector.name === undefined && selector.matchesPath(path);
  });
  if (excluding !== undefined) {
    return `${quote(path)} is excluded by ${quote(excluding)}. Take it out of the \`exclude\` option.`;
  }
  return include && !include.some((text) => parseSelector(text).matchesPath(path))
    ? `${quote(path)} is excluded, since \`include\` does not select it. Add it there.`
    : undefined;
}

export function neverLoadedError(wanted: string, path: string): IndirectionsError {
  const modules = latestModules();
  const ids = modules.flatMap((module) =>
    splitId(wanted).name !== undefined ? functionsOf(module).map(({ id }) => id) : [module.path],
  );
  const why =
    modules.length === 0
      ? `No file with guards has loaded. ${whyNotSetUp()} Otherwise the file is excluded, or was never imported. ${DOCTOR}`
      : `No such file has loaded with guards: it is misspelt, excluded or was never imported.${suggestNearest(wanted, ids)} If it has loaded, it got no guards. ${DOCTOR}`;
  const isPackage =
    path === 'node' || modules.some(({ bindings }) => bindings.some(({ from }) => from === path));
  if (isPackage)
    return new IndirectionsError(
      `${quote(wanted)} matched no file. For a package, pass what is imported from it in place of its name.`,
    );
  const exclusion = path.includes('*') ? undefined : exclusionOf(path);
  return new IndirectionsError(`${quote(wanted)} matched nothing. ${exclusion ?? why}`);
}

export function misspeltError(wanted: string, module: LoadedModule): IndirectionsError {
  const made = module.bindings.flatMap((row) =>
    row.made ? `${module.path}:${bindingName(row)}` : [],
  );
  const ids = [...functionsOf(module).map(({ id }) => id), ...made];
  return new IndirectionsError(
    `${quote(wanted)} names no function.${suggestNearest(wanted, ids)} ` +
      'To see every id, run `npx indirections list`.',
  );
}

const called = (fn: AnyFunction): string =>
  nameOf(fn) ? `The function ${printable(nameOf(fn))}` : 'The function';

/**
 * For a function of the project that should have had a guard, since the calls in its own file would
 * be missed. `file` is where it is defined, if that is known.
 */
export function refusalOf(
  fn: AnyFunction,
  file: string | undefined,
): IndirectionsError | undefined {
  const fail = (why: string): IndirectionsError =>
    new IndirectionsError(`${called(fn)} has no guard. ${why}`);
  if (file?.startsWith('node:')) return undefined;
  const root = latestModules()[0]?.root;
  if (root === undefined) {
    const which =
      file === undefined ? 'No file' : `Neither its file, ${quote(file)}, nor any other`;
    return fail(
      `${which} has loaded with guards. ${whyNotSetUp()} Otherwise its file is excluded. ${DOCTOR}`,
    );
  }
  if (file === undefined) return undefined;
  const path = file.startsWith(`${root}/`) ? file.slice(root.length + 1) : file;
  const module = latestModule(path);
  if (!module) {
    return fail(
      exclusionOf(path) ??
        `Its file, ${quote(path)}, is excluded, or its transform adds no guards. ${WHAT_IS_LEFT_OUT} ${DOCTOR}`,
    );
  }
  const namesake = functionsOf(module).find(
    ({ name, unguarded }) => unguarded && name.split('.').includes(nameOf(fn)),
  );
  return namesake && unguardedError(namesake);
}
