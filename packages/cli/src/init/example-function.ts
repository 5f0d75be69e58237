// Picks the function for the first test. The test imports its file, so loading that must do nothing.
import { resolveSettings, type Settings } from '@indirections/core';
import { findFile, SCRIPT_EXTENSIONS } from '@indirections/project';
import { attempt } from '@indirections/runtime/for-all';
import {
  dirname,
  readFileSync,
  resolve,
  spawnSync,
  statSync,
} from '@indirections/runtime/for-node';
import {
  childrenOf,
  isOfType,
  parse,
  planSource,
  textIn,
  type Raw,
  type RawOf,
} from '@indirections/swc-plugin/internal';

const MAX_FILES = 200;

/** Less what Git ignores, such as a compiler's output. Committed files come first. Outside a repository, `src` does. */
function trackedAmong(files: string[], root: string): string[] {
  const listed = (...flags: string[]): string[] | undefined => {
    const { status, stdout } = spawnSync('git', ['ls-files', '-z', ...flags], {
      cwd: root,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    const names = new Set(stdout?.split('\0').map((name) => resolve(root, name)));
    return status === 0 ? files.filter((file) => names.has(file)) : undefined;
  };
  const known = [
    ...(listed('--cached') ?? []),
    ...(listed('--others', '--exclude-standard') ?? []),
  ];
  const isInSrc = (file: string): number => Number(/[\\/]src[\\/]/.test(file.slice(root.length)));
  return known.length > 0 ? known : files.toSorted((a, b) => isInSrc(b) - isInSrc(a));
}

/** Calls that only make a value. */
const HARMLESS_CALLEE = /^(?:require|Symbol|Map|Set|WeakMap|WeakSet|RegExp|Error|Object|Array)$/;

const STARTING_CALLEE = /listen|serve|connect|start|boot|main|run|init|interval/i;

/** Against 1 for a package. */
const RISK_OF_A_CALL = 10;

const rootNameOf = (callee: Raw): string | undefined =>
  callee.type === 'MemberExpression' ? rootNameOf(callee.object) : textIn(callee);

/** The nodes that run while a file loads: all but those inside a function. */
const runAtLoad = (node: Raw): Raw[] =>
  /Function|Method|Constructor|etterProperty/.test(node.type)
    ? []
    : [node, ...childrenOf(node).flatMap(runAtLoad)];

function importOf(node: Raw): string | undefined {
  if (node.type === 'CallExpression')
    return textIn(node.callee) === 'require'
      ? (textIn(node.arguments?.[0]?.expression) ?? '?')
      : undefined;
  const { source, typeOnly } = node as { source?: Raw; typeOnly?: boolean };
  return typeOnly ? undefined : textIn(source);
}

function fileFor(specifier: string, from: string): string | undefined {
  const path = resolve(dirname(from), specifier);
  const isFile = statSync(path, { throwIfNoEntry: false })?.isFile();
  const extensions = [...SCRIPT_EXTENSIONS, '.tsx', '.jsx'];
  return isFile
    ? path
    : (findFile('', path.replace(/\.[cm]?js$/, ''), extensions) ??
        findFile(path, 'index', extensions));
}

const isCall = (node: Raw): node is RawOf<'CallExpression' | 'NewExpression'> =>
  isOfType(node, 'CallExpression', 'NewExpression') &&
  !HARMLESS_CALLEE.test(rootNameOf(node.callee) ?? '');

/** A statement that does more than declare or assign, such as `main()`, or a value such as `app.listen(80)`. */
function startsSomething(statement: Raw): boolean {
  const isAssignment =
    statement.type === 'ExpressionStatement' &&
    statement.expression.type === 'AssignmentExpression';
  const onlyStores = isAssignment || /Declaration$|^Export/.test(statement.type);
  return runAtLoad(statement).some((node) => {
    if (!isCall(node)) return /^(?:Await|Throw)/.test(node.type);
    const { callee } = node;
    return (
      !onlyStores ||
      STARTING_CALLEE.test(
        textIn(callee.type === 'MemberExpression' ? callee.property : callee) ?? '',
      )
    );
  });
}

/** A measure of what loading `file` runs: its packages and its calls, and those of the files that it imports. */
function riskOfLoading(file: string | undefined, seen = new Set<string>()): number {
  if (file === undefined || !/\.(?:[cm]?[jt]sx?|json)$/.test(file)) return Infinity;
  if (seen.has(file) || file.endsWith('.json')) return 0;
  seen.add(file);
  const statements = attempt(() => parse(readFileSync(file, 'utf8'), file).statements);
  if (!statements || statements.some(startsSomething)) return Infinity;
  const nodes = statements.flatMap(runAtLoad);
  return nodes
    .flatMap((node) => importOf(node) ?? [])
    .map((name) =>
      name.startsWith('.')
        ? riskOfLoading(fileFor(name, file), seen)
        : Number(!name.startsWith('node:')),
    )
    .reduce((sum, risk) => sum + risk, RISK_OF_A_CALL * nodes.filter(isCall).length);
}

export interface ExampleFunction {
  file: string;
  id: string;
  /** Its own file calls it and does not export it, so no other tool reaches it. */
  isHidden: boolean;
}

function functionsIn(file: string, settings: Settings): ExampleFunction[] {
  const plan = attempt(() => planSource(readFileSync(file, 'utf8'), file, settings))?.plan;
  const rows = (plan?.findings ?? []).map(({ row }) => row);
  return rows
    .filter((row) => !row.unguarded && row.once && !row.kind && !row.wrapped && !row.generator)
    .filter(({ name }) => plan!.bindings.some((binding) => binding.name === name))
    .map(({ name }) => ({
      file,
      id: `${plan!.table.path}:${name}`,
      isHidden: plan!.facts.calledByName.has(name) && !plan!.exportedAs.has(name),
    }));
}

/** `root` is where ids start. */
export function exampleFunctionIn(files: string[], root: string): ExampleFunction | undefined {
  const settings = resolveSettings({}, { root, isTestRun: true });
  const scripts = trackedAmong(
    files.filter((file) => /\.[cm]?[jt]sx?$/.test(file)),
    root,
  );
  const ranked = scripts.slice(0, MAX_FILES).flatMap((file) => {
    const risk = riskOfLoading(file);
    return risk === Infinity
      ? []
      : functionsIn(file, settings).map((found) => ({ ...found, risk }));
  });
  return ranked.sort((a, b) => a.risk - b.risk || Number(b.isHidden) - Number(a.isHidden))[0];
}
