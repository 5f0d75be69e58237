// Whether a coverage tool is at work in this process.
const { NODE_V8_COVERAGE, NODE_TEST_CONTEXT, NYC_CONFIG } = process.env;

/** `node --test` gives its children a folder in the variable. Otherwise Node's runner counts and reports in this process. */
export const REPORTS_IN_THIS_PROCESS: boolean =
  process.execArgv.includes('--experimental-test-coverage') && !NODE_TEST_CONTEXT;

/** c8 sets the variable too. */
export const COUNTS_WITH_V8: boolean = Boolean(NODE_V8_COVERAGE) || REPORTS_IN_THIS_PROCESS;

/** Then each file is compiled and counted as without us, and its guards are written last. */
export const IS_COUNTING: boolean = COUNTS_WITH_V8 || NYC_CONFIG !== undefined;
