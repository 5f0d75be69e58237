// Node's functions, for code that runs only in Node. No spy of a test sees a call of one of these.
// The linter refuses any other way to `fs`, `path` and their like. This does not load the runtime.
import Module from 'node:module';
import { nodeAtLoad } from './support/node-at-load';

const OWN_URL = import.meta.url;

const { createRequire: sharedCreateRequire } = Module;
const load = sharedCreateRequire(OWN_URL);
const node = nodeAtLoad((name) => load(`node:${name}`));

export const { path, posix, win32, withoutSpies } = node;
export const { spawnSync } = node.childProcess;
export const { createHash, randomBytes, randomUUID } = node.crypto;
export const { chmodSync, closeSync, existsSync, lstatSync, mkdirSync, mkdtempSync } = node.fs;
export const { openSync, readdirSync, readFileSync, realpathSync, renameSync, rmdirSync } = node.fs;
export const { rmSync, statSync, writeFileSync, writeSync } = node.fs;
export const { constants: osConstants, tmpdir } = node.os;
/* eslint-disable-next-line @typescript-eslint/unbound-method -- they use no `this` */
export const { basename, delimiter, dirname, extname, isAbsolute, join, relative, resolve } =
  node.path;
export const { fileURLToPath, pathToFileURL } = node.url;
export const { compileFunction, runInNewContext, runInThisContext, Script } = node.vm;

export const createRequire = (from: string = OWN_URL): NodeJS.Require =>
  withoutSpies(() => sharedCreateRequire(from));

const { native: realpathNative } = node.fs.realpathSync;

/** As the operating system spells it, which settles the case of each letter too. */
export const realPathOf = (file: string): string => withoutSpies(() => realpathNative(file));

/** Whether Node was started with `--experimental-vm-modules`. */
export const hasVmModules: boolean = 'SourceTextModule' in node.vm;

/** The module that the user's code has too, for a hook that has to change it. */
export const sharedFs = load('node:fs') as typeof import('node:fs');

/** The path of a file in the installed package's `dist` folder. */
export const shippedFile = (name: string): string => fileURLToPath(new URL(name, OWN_URL));

/** In place of an import, for a dependency or a file of ours that most processes never need. */
export const loadLater = <Loaded>(name: string): Loaded => withoutSpies(() => load(name) as Loaded);

/** The file that `require(name)` finds from the file `from`. It throws where there is none. */
export const resolveFrom = (from: string, name: string): string =>
  withoutSpies(() => createRequire(from).resolve(name));
