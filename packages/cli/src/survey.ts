// Reads a project's files as the plugins would, for `list` and `types`.
import {
  includedPackages,
  readJsonFile,
  type SelectedFile,
  resolveSettings,
  selectPath,
  type Plan,
  type Settings,
} from '@indirections/core';
import { planWithBabel } from '@indirections/babel-plugin/internal';
import { attempt, type Selector } from '@indirections/runtime/for-all';
import { existsSync, join, readFileSync, relative, resolve } from '@indirections/runtime/for-node';
import { analyse, type Reader } from '@indirections/swc-plugin/internal';
import { expectFolder, filesUnder } from './files';

export interface Surveyed {
  /** The path part of its ids. */
  path: string;
  filename: string;
  plan: Plan;
  source: string;
  /** Absent where Babel had to read the file. */
  reader?: Reader;
}

const BUILD_OUTPUT = /^(?:dist|build|out|coverage)$/;

function sourceFiles(settings: Settings, selector: Selector | undefined): string[] {
  const { root, include = [] } = settings;
  const named = [...include, selector?.path ?? ''];
  const skips = (folder: string): boolean => {
    const path = relative(root, folder).replaceAll('\\', '/');
    const isAsked = named.some((text) => `${text}/`.startsWith(`${path}/`));
    return (
      /(?:^|\/)node_modules$/.test(path) ||
      (!isAsked && (/(?:^|\/)\.[^./]/.test(path) || BUILD_OUTPUT.test(path)))
    );
  };
  const outside = include
    .filter((text) => text.startsWith('../'))
    .map((text) => text.replace(/[^/]*(?:[*:].*|\.\w+)$/s, ''));
  const packages = includedPackages(settings).map((name) => `node_modules/${name}`);
  const others = [...outside, ...packages]
    .map((path) => join(root, path))
    .filter((folder) => existsSync(folder));
  return [...new Set([root, ...others].flatMap((folder) => filesUnder(folder, skips)))];
}

/** With the project's own Babel and its config, where SWC does not know the syntax. */
function read(
  source: string,
  filename: string,
  file: SelectedFile,
): Pick<Surveyed, 'plan' | 'reader'> {
  const swcrc = attempt(() => readJsonFile(join(file.root, '.swcrc'))) as
    { jsc?: { parser?: never } } | undefined;
  try {
    return analyse(source, file, { parser: swcrc?.jsc?.parser });
  } catch (error) {
    const plan =
      error instanceof SyntaxError && attempt(() => planWithBabel(source, filename, file));
    if (!plan) throw error;
    return { plan };
  }
}

/** A file that cannot be read is reported and passed over, so that it does not hide the rest. */
export function survey(
  root: string | undefined,
  selector?: Selector,
): { root: string; files: Surveyed[]; failures: number } {
  const settings = resolveSettings({ enabled: false }, { root: resolve(root ?? '.') });
  expectFolder(settings.root);
  const files = new Map<string, Surveyed>();
  let failures = 0;
  for (const filename of sourceFiles(settings, selector)) {
    const file = selectPath(filename, settings);
    if (!file || files.has(file.path) || selector?.matchesPath(file.path) === false) continue;
    try {
      const source = readFileSync(filename, 'utf8');
      files.set(file.path, { path: file.path, filename, source, ...read(source, filename, file) });
    } catch (error) {
      failures++;
      console.error((error as Error).message);
    }
  }
  return { root: settings.root, files: [...files.values()], failures };
}
