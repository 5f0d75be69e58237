// Where Node strips types itself, a file that it can run is left to it. Only the others are compiled.
import Module from 'node:module';
import { blanked, collectFacts, walk, type Syntax } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { existsSync, pathToFileURL } from '@indirections/runtime/for-node';
import { childrenOf, parse, readProgram } from '@indirections/swc-plugin/internal';
import type { Raw, RawOf, Reader } from '@indirections/swc-plugin/internal';
import { declaredFormat, typeScriptMode } from './formats';

export interface Strippable {
  /** Less the imported names that are no values, which Node would look for. No position moves. */
  source: string;
  /** What it imports no value from. Such a package may hold nothing but types. */
  valueless: string[];
}

function isStrippedByNode(source: string): boolean {
  const { stripTypeScriptTypes: strip } = Module as {
    stripTypeScriptTypes?: (code: string, options: object) => string;
  };
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- only put back */
  const { emitWarning } = process;
  // It warns that it is experimental, and the user has not called it.
  process.emitWarning = () => {};
  try {
    return attempt(() => strip?.(source, { mode: typeScriptMode })) !== undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/* eslint-disable-next-line @typescript-eslint/no-implied-eval -- it asks the engine's parser */
const hasUsing = attempt(() => Function('using a = null')) !== undefined;

/** Stripping passes these on, and the engine refuses them. */
const needsNewerEngine = (node: Raw): boolean =>
  /^(?:Decorator|AutoAccessor)$/.test(node.type) ||
  (node.type === 'UsingDeclaration' && !hasUsing) ||
  childrenOf(node).some(needsNewerEngine);

interface Names {
  used: Set<string>;
  declared: Set<string>;
  /** Those that stand after `typeof`, and so may be missing. */
  tested: Set<string>;
  types: Set<string>;
}

function namesIn(program: Syntax.Block, source: string): Names {
  const names: Names = {
    used: new Set(),
    declared: new Set(collectFacts(program).declared.keys()),
    tested: new Set(),
    types: new Set(),
  };
  walk(program, (node) => {
    if (node.kind === 'name') names.used.add(node.name);
    if (node.kind === 'alias') names.types.add(node.name);
    if (node.kind === 'export') for (const { local } of node.names) names.used.add(local);
    const [operand] = node.kind === 'data' ? node.children : [];
    if (operand?.kind === 'name' && source.startsWith('typeof', node.start))
      names.tested.add(operand.name);
  });
  return names;
}

/** The statements that are left of imports and exports once the types are gone. */
const moduleStatements = (statements: Raw[]): Raw[] =>
  statements.filter((node) => {
    const { typeOnly, declaration } = node as { typeOnly?: boolean; declaration?: Raw };
    const isType = /^Ts(?:Interface|TypeAlias)/.test(declaration?.type ?? '');
    return /^(?:Import|Export)/.test(node.type) && !typeOnly && !isType && !declaration?.declare;
  });

/** Node adds no extension, and takes JSON only with an attribute. */
function isFoundByNode(statement: Raw, filename: string): boolean {
  const { source, with: attributes } = statement as { source?: { value: string }; with?: unknown };
  if (!source?.value.startsWith('.')) return true;
  const url = new URL(source.value, pathToFileURL(filename));
  const hasExtension = url.pathname.endsWith('.json') ? attributes : /\.\w+$/.test(url.pathname);
  return Boolean(hasExtension) && existsSync(url);
}

const OF_COMMONJS = ['require', 'module', 'exports', '__dirname', '__filename'];

function runsAsModule(statements: Raw[], names: Names, filename: string): boolean {
  const isUndeclared = (name: string): boolean => names.used.has(name) && !names.declared.has(name);
  const format = declaredFormat(filename);
  const needsCommonJs = OF_COMMONJS.some((name) => isUndeclared(name) && !names.tested.has(name));
  return (
    (format === 'module' || (format === undefined && !needsCommonJs)) &&
    // As in `export { SomeType }`.
    ![...names.types].some(isUndeclared) &&
    statements.every((statement) => isFoundByNode(statement, filename))
  );
}

function withoutUnused(
  imports: RawOf<'ImportDeclaration'>[],
  used: Set<string>,
  reader: Reader,
): Strippable {
  let { source } = reader.parsed;
  const valueless: string[] = [];
  const blank = (start: number, end: number): void => {
    const spaces = blanked(source.slice(start, end));
    source = source.slice(0, start) + spaces + source.slice(end);
  };
  for (const node of imports) {
    const unused = node.specifiers.filter(({ local }) => !used.has(local.value));
    if (unused.length > 0 && unused.length === node.specifiers.length) {
      valueless.push(node.source.value);
      blank(reader.start(node) + 'import'.length, reader.start(node.source));
      continue;
    }
    for (const specifier of unused.filter(({ type }) => type !== 'ImportNamespaceSpecifier')) {
      const end = reader.end(specifier);
      const comma = /^(?:\s|\/\*[^]*?\*\/|\/\/.*)*,/.exec(source.slice(end))?.[0] ?? '';
      blank(reader.start(specifier), end + comma.length);
    }
  }
  return { source, valueless };
}

/** Undefined where Node cannot run the file. */
export function asStrippable(source: string, filename: string): Strippable | undefined {
  if (!isStrippedByNode(source)) return undefined;
  const parsed = parse(source, filename);
  if (parsed.statements.some(needsNewerEngine)) return undefined;
  const statements = moduleStatements(parsed.statements);
  if (statements.length === 0) return { source, valueless: [] };
  const { program, reader } = readProgram(parsed, filename);
  const names = namesIn(program, source);
  if (!runsAsModule(statements, names, filename)) return undefined;
  const imports = statements.filter((node) => node.type === 'ImportDeclaration');
  return withoutUnused(imports, names.used, reader);
}
