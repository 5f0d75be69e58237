// Whether a coverage tool is at work in this process.
import { attempt } from '@indirections/runtime/for-all';
import { readFileSync } from '@indirections/runtime/for-node';

const { NODE_V8_COVERAGE, NODE_TEST_CONTEXT, NYC_CONFIG } = process.env;

const FLAG = 'experimental-test-coverage';

/** From Node 22.16 on, flags may be given in a file. */
function isOnInConfigFile(): boolean {
  const { execArgv } = process;
  const at = execArgv.findIndex((flag) => /^--experimental-(?:default-)?config-file/.test(flag));
  if (at < 0) return false;
  const [flag, value] = execArgv[at]!.split(/=(.*)/s);
  const file = flag!.includes('default') ? 'node.config.json' : (value ?? execArgv[at + 1] ?? '');
  const sections = attempt(() => JSON.parse(readFileSync(file, 'utf8')) as object) ?? {};
  return Object.values(sections).some(
    (section?: Record<string, unknown>) => section?.[FLAG] === true,
  );
}

/** `node --test` gives its children a folder in the variable. Otherwise Node's runner counts and reports in this process. */
export const REPORTS_IN_THIS_PROCESS: boolean =
  (process.execArgv.includes(`--${FLAG}`) || isOnInConfigFile()) && !NODE_TEST_CONTEXT;

/** c8 sets the variable too. */
export const COUNTS_WITH_V8: boolean = Boolean(NODE_V8_COVERAGE) || REPORTS_IN_THIS_PROCESS;

/** Then each file is compiled and counted as without us, and its guards are written last. */
export const IS_COUNTING: boolean = COUNTS_WITH_V8 || NYC_CONFIG !== undefined;
