// Which files, and which functions in them, get guards.
import {
  LEFT_OUT,
  namesDespite,
  parseSelector,
  quote,
  type Selector,
} from '@indirections/runtime/for-all';
import { posix } from '@indirections/runtime/for-node';
import { leavesGuardsToHost } from '../coverage/deferred';
import { GUARDED_SOURCE } from '../guard-text';
import { checkSize } from '../limits';
import { GUARD_TAG } from '../module-text';
import { idPath, realRoot } from './paths';
import type { Settings } from './settings';

export interface SelectedFile extends Pick<
  Settings,
  'root' | 'include' | 'exclude' | 'strict' | 'readByBundler'
> {
  /** The path part of its ids. */
  path: string;
  /** Why the options leave a name out, if they do. */
  deselects: (name: string) => string | undefined;
}

export const COMPONENT_EXTENSION = /\.(?:vue|svelte)$/;
export const SOURCE_EXTENSION = /\.(?:[cm]?[jt]sx?|vue|svelte)$/;

const parsed = new Map<string, Selector & { text: string }>();

function selectorsFor(path: string, texts: string[]): (Selector & { text: string })[] {
  for (const text of texts)
    if (!parsed.has(text)) parsed.set(text, { ...parseSelector(text), text });
  return texts.map((text) => parsed.get(text)!).filter((selector) => selector.matchesPath(path));
}

/** Undefined where the options leave the whole file out. */
export function selectPath(filename: string, settings: Settings): SelectedFile | undefined {
  if (!SOURCE_EXTENSION.test(filename) || /\.d\.[cm]?ts$/.test(filename)) return undefined;
  const { root, include, exclude, strict } = settings;
  const path = idPath(root, filename);
  const isInTestFolder = (other: string): boolean => posix.dirname(other) === settings.testFolder;
  const isBuilt = (other: string): boolean =>
    settings.mayBeBuilt === true && /(?:^|\/)\.[^./][^/]*\//.test(other);
  const marks = [...LEFT_OUT, isInTestFolder, isBuilt].filter((hasMark) => hasMark(path));
  const including = selectorsFor(path, include ?? ['**']).filter((selector) =>
    namesDespite(selector, path, marks),
  );
  const excluding = selectorsFor(path, exclude ?? []);
  if (including.length === 0 || excluding.some(({ name }) => name === undefined)) return undefined;
  const deselects = (name: string): string | undefined => {
    const against = excluding.find((selector) => selector.matchesName(name));
    if (against) return `it is excluded by ${quote(against.text)}; take that out of \`exclude\``;
    return including.some((selector) => selector.matchesName(name))
      ? undefined
      : 'it is excluded, since `include` does not select it; add it there';
  };
  return {
    path,
    root: realRoot(root),
    include,
    exclude,
    strict,
    readByBundler: settings.readByBundler,
    deselects,
  };
}

/** Undefined where the file is to stay as it is. */
export function selectFile(
  filename: string,
  source: string,
  settings: Settings,
): SelectedFile | undefined {
  const file = settings.enabled ? selectPath(filename, settings) : undefined;
  if (!file || GUARDED_SOURCE.test(source) || GUARD_TAG.test(source)) return undefined;
  checkSize(file.path, source);
  return leavesGuardsToHost(filename, settings) ? undefined : file;
}

/** The packages that `include` opts in. */
export const includedPackages = ({ include = [] }: Settings): string[] =>
  include.flatMap(
    (text) => /node_modules\/((?:@[^/]+\/)?[^/:]+)/.exec(parseSelector(text).path)?.[1] ?? [],
  );
