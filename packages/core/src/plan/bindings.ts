// The module-level names that `reveal` reads and `replaceValue` sets.
import type { BindingRow } from '@indirections/runtime/for-compilers';
import { isMacro } from '../routes/special-calls';
import type { Import, Node, Variables } from '../syntax';
import { dottedNameOf, namesIn } from '../tree';
import { isCompileTime } from './dialect';
import { isMade, planExports, type Binding } from './exports';
import type { Planner } from './planner';

/** Not a relative path, and none of the usual aliases for one. */
const isPackage = (source: string): boolean => /^(?:@[\w.-]+\/)?\w/.test(source);

function requiredBy(node: Node | undefined): string | undefined {
  if (node?.kind === 'member') return requiredBy(node.object);
  if (node?.kind !== 'call' || dottedNameOf(node.callee)?.join() !== 'require') return undefined;
  const [source] = node.args;
  return source?.kind === 'literal' ? source.text : undefined;
}

/** The key of the exports that `name` takes in `const { key: name } = require(…)` and its like. */
function keyTaken(target: Node, value: Node, name: string): string | undefined {
  if (value.kind === 'member') {
    return target.kind === 'name' && value.object.kind === 'call' ? value.key.text : undefined;
  }
  if (target.kind !== 'pattern') return '';
  return target.parts.find((part) => part.target.kind === 'name' && part.target.name === name)?.key
    ?.text;
}

function rowOf(target: Node, value: Node | undefined, name: string): Binding {
  const specifier = requiredBy(value);
  if (specifier === undefined) return { name, made: isMade(value), start: target.start };
  const key = keyTaken(target, value!, name);
  if (isPackage(specifier)) return { name, from: specifier, whole: key === '' || undefined };
  return { name, copyOf: key === undefined ? undefined : [specifier, key] };
}

/** A `const` becomes a `let`, unless the code could tell. */
function whyConstantStays({ facts, dialect }: Planner, names: string[]): string | undefined {
  if (names.some((name) => dialect.readsExports?.test(name)))
    return 'the framework reads this `const` from the text';
  if (facts.usesEval) return 'it is a `const` in a file that calls `eval`; declare it with `let`';
  if (names.some((name) => facts.inspected.has(name))) {
    return 'an enum, a hoisted mock factory or a call that a compiler evaluates refers to this `const`; replace a function that reads it';
  }
  return names.some((name) => facts.assigned.has(name) && facts.declared.get(name) === 1)
    ? 'the file assigns to this `const`, which must go on throwing; declare it with `let`'
    : undefined;
}

function variableRows(planner: Planner, node: Variables): BindingRow[] {
  const { file, facts } = planner;
  // Such a variable is compiled to another thing, and may not be assigned to.
  if (node.declarators.some(({ value }) => isCompileTime(value, file.path, facts))) return [];
  const rows = node.declarators.flatMap(({ target, value }) =>
    namesIn(target).map(({ name }) => rowOf(target, value, name)),
  );
  let fixed = node.keyword === 'using' ? 'it is declared with `using`' : undefined;
  if (node.keyword === 'const') {
    fixed = whyConstantStays(
      planner,
      rows.map(({ name }) => name),
    );
    if (!fixed) planner.edits.push({ kind: 'unfreeze', node });
  }
  return rows.map((row) => ({ ...row, fixed }));
}

/** Only names known to be values: mentioning a type would keep an import that TypeScript drops. */
function importRows({ facts }: Planner, { source, names }: Import): BindingRow[] {
  if (!isPackage(source) || isMacro(source)) return [];
  // `Outside.env()` checks that it sees the reads of this import.
  const isEnv = (imported: string): boolean =>
    imported === 'env' && /^(?:node:)?process$/.test(source);
  return names
    .filter(
      ({ local, imported }) =>
        (facts.called.has(local) || isEnv(imported)) &&
        facts.declared.get(local) === 1 &&
        !facts.readByCompiler.has(local),
    )
    .map(({ local, imported }) => ({
      name: local,
      from: source,
      whole: imported === '*' || imported === 'default' || undefined,
      fixed:
        'it is an import; use replace on it, or replaceValue(owner, key, value) on its members',
    }));
}

function rowsOf(planner: Planner, node: Node | undefined): BindingRow[] {
  switch (node?.kind) {
    case 'variables':
      return variableRows(planner, node);
    case 'import':
      return importRows(planner, node);
    case 'function':
      return node.form === 'declaration' && node.name ? [{ name: node.name }] : [];
    case 'class':
      return node.isDeclaration && node.name ? [{ name: node.name }] : [];
    case 'enum':
      return node.isConst
        ? []
        : [{ name: node.name, fixed: 'it is an enum; set one of its members' }];
    default:
      return [];
  }
}

/** Also gives the name under which each exported binding is exported. */
export function planBindings(
  planner: Planner,
  statements: Node[],
): { bindings: Binding[]; exportedAs: Map<string, string> } {
  const rows = new Map<string, Binding>();
  const exportedAs = new Map<string, string>();
  for (const statement of statements) {
    const isExport = statement.kind === 'export';
    for (const row of rowsOf(planner, isExport ? statement.value : statement)) {
      // Strict code cannot assign to these two, and in a function they mean something else.
      if (row.name !== 'arguments' && row.name !== 'eval') rows.set(row.name, row);
      if (isExport) exportedAs.set(row.name, statement.isDefault ? 'default' : row.name);
    }
    if (!isExport) continue;
    for (const { local, exported } of statement.names) exportedAs.set(local, exported);
  }
  for (const row of rows.values()) row.exported = exportedAs.get(row.name);
  planExports(planner, statements, rows);
  return { bindings: [...rows.values()], exportedAs };
}
