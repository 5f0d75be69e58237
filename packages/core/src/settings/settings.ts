import { IS_SWITCHED_OFF, quote } from '@indirections/runtime/for-all';
import { join } from '@indirections/runtime/for-node';
import { readJsonFile } from './json-file';
import { checkOptions, type Options } from './options';
import { resolvePath } from './paths';

export const CONFIG_FILE = 'indirections.config.json';

/** What the tool that runs a plugin knows. */
export interface Tool {
  root?: string;
  /** The tool is a test runner. */
  isTestRun?: boolean;
  /** The tool's own word for the kind of build, which outranks `NODE_ENV`. */
  env?: string;
  /**
   * For a bundler, each of whose builds with guards says so in one line: `now` where a build starts, and
   * `elsewhere` for its other calls. A compiler warns once, and only of a production build.
   */
  announces?: 'now' | 'elsewhere';
}

export interface Settings extends Options {
  root: string;
  enabled: boolean;
  /** The option `enabled` is set. */
  isForced: boolean;
  /** A folder whose own files the runner takes for tests, whatever their names. */
  testFolder?: string;
  /** What is loaded may be a framework's output, which stands in a folder such as `.next`. */
  mayBeBuilt?: boolean;
  /** The dotted names that a bundler finds by their shape after us, such as the keys of `define`. */
  readByBundler?: string[];
}

const productionWarning = (isForced: boolean | undefined): string =>
  isForced
    ? 'indirections: `enabled: true` is putting guards into a production build. ' +
      'Do not release this build; remove the option to leave guards out.'
    : "indirections: this build gets guards, since the compiler's env is test, though NODE_ENV is " +
      'production. Do not release it; unset BABEL_ENV or SWC_ENV, or change `envName`, to leave guards out.';

/** A tool passes the same options for each file of a build, which needs only one warning. */
const warnedAbout = new WeakSet<object>();

function isEnabled(option: boolean | undefined, tool: Tool, given: object): boolean {
  const { isTestRun, env, announces } = tool;
  const names = [env, process.env.NODE_ENV];
  const isProduction = names.includes('production');
  const isTestBuild = env === 'test' || (names.includes('test') && !isProduction);
  if (!(option ?? (isTestRun === true || isTestBuild))) return false;
  if (announces === 'elsewhere') return true;
  if (isProduction && (option ?? !isTestRun)) {
    if (announces || !warnedAbout.has(given)) console.warn(productionWarning(option));
    warnedAbout.add(given);
  } else if (announces) {
    const cause = option ? '`enabled` is true' : 'NODE_ENV is test';
    console.warn(`indirections: this build gets guards, since ${cause}. It is for tests only.`);
  }
  return true;
}

/** Each option is the inline one, else the config file's, else the default. */
export function resolveSettings(given: unknown, tool: Tool): Settings {
  const inline = checkOptions(given, 'given to indirections');
  const folder = resolvePath(tool.root ?? process.cwd(), inline.root ?? '.');
  const file = join(folder, CONFIG_FILE);
  const content = readJsonFile(file);
  const stored = content === undefined ? {} : checkOptions(content, `in ${quote(file)}`);
  const options = { ...stored, ...inline };
  const root = inline.root === undefined ? resolvePath(folder, stored.root ?? '.') : folder;
  if (IS_SWITCHED_OFF)
    return { ...options, root, enabled: false, isForced: false, reuseScripts: false };
  const enabled = isEnabled(options.enabled, tool, given as object);
  return { ...options, root, enabled, isForced: options.enabled === true };
}
