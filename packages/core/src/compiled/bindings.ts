// The module-level names of the source, as far as the output still has them.
import { literal } from '../guard-text';
import { planBindings } from '../plan/bindings';
import type { Binding } from '../plan/exports';
import type { Plan } from '../plan/plan-file';
import type { Planner } from '../plan/planner';
import type { Block, Node } from '../syntax';
import { dottedNameOf, namesIn, walk } from '../tree';
import type { Counterparts, OriginAt } from './counterparts';
import { withoutNumber } from './likeness';

const FOLDED =
  'a compiler has written its value into the code that uses it; replace a function that reads it';

/** A name that `source` lacks counts as the one that it was made of, as `limit2` does for a parameter `limit`. */
function timesEachNameStands(statements: Node[], source: string): Map<string, number> {
  const counts = new Map<string, number>();
  function count(given: string): void {
    const name = source.includes(given) ? given : withoutNumber(given.replace(/^_/, ''));
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  for (const statement of statements)
    walk(statement, (node) => void (node.kind === 'name' && count(node.name)));
  return counts;
}

/** The constants whose value is a literal, which is what compilers fold. */
function literalConstantsIn(statements: Node[]): string[] {
  return statements.flatMap((statement) => {
    const node = statement.kind === 'export' ? statement.value : statement;
    if (node?.kind !== 'variables' || node.keyword !== 'const') return [];
    return node.declarators.flatMap(({ target, value }) =>
      target.kind === 'name' && value?.kind === 'literal' ? target.name : [],
    );
  });
}

/** Compiled to CommonJS, an export is a member of `exports`, beside its variable or in its place. */
function assignedExportsIn(statements: Node[]): Set<string> {
  const keys = new Set<string>();
  for (const statement of statements) {
    walk(statement, (node) => {
      const [root, key] = (node.kind === 'assignment' && dottedNameOf(node.target)) || [];
      if (root === 'exports' && key !== undefined) keys.add(key);
      return node.kind !== 'function';
    });
  }
  return keys;
}

/** A variable may be exported where it is declared, and under other names too. */
function exportNamesIn({ children }: Block): Map<string, string[]> {
  const names = new Map<string, string[]>();
  for (const statement of children) {
    if (statement.kind !== 'export') continue;
    const declared = statement.isDefault ? [] : declaredBy(statement);
    const own = declared.map(({ name }) => ({ local: name, exported: name }));
    for (const { local, exported } of [...own, ...statement.names])
      names.set(local, [...(names.get(local) ?? []), exported]);
  }
  return names;
}

/** The names that a statement declares, each with the node that a source map has a place for. */
function declaredBy(statement: Node): { name: string; node: Node }[] {
  const node = statement.kind === 'export' ? statement.value : statement;
  if (node?.kind === 'variables')
    return node.declarators.flatMap(({ target }) =>
      namesIn(target).map((each) => ({ name: each.name, node: each })),
    );
  const isNamed = (node?.kind === 'function' || node?.kind === 'class') && node.name !== undefined;
  return isNamed ? [{ name: node.name!, node }] : [];
}

/**
 * By its name in the output, the source's name of each variable whose origin is known. Spelling cannot
 * tell: a bundler may turn `limit` into `limit2`, and the file's own `limit2` into `limit22`.
 */
function namesByOrigin(
  statements: Node[],
  source: Plan,
  { originAt, counterparts }: Tracing,
): Map<string, string> {
  const written = source.program.children.flatMap(declaredBy);
  const byStart = new Map(written.map(({ name, node }) => [node.start, name]));
  const byNode = new Map<Node, string>(written.map(({ name, node }) => [node, name]));
  const writtenAs = new Map<Node, Node>(
    Array.from(counterparts.writtenAs, ([compiled, one]) => [compiled.node, one.node]),
  );
  const names = new Map<string, string>();
  for (const { name, node } of counterparts.isMapSound ? statements.flatMap(declaredBy) : []) {
    const found =
      node.kind === 'name' ? byStart.get(originAt?.(node) ?? -1) : byNode.get(writtenAs.get(node)!);
    if (found !== undefined && name.startsWith(found)) names.set(name, found);
  }
  return names;
}

export interface Tracing {
  originAt: OriginAt | undefined;
  counterparts: Counterparts;
}

export function planCompiledBindings(
  planner: Planner,
  statements: Node[],
  source: Plan,
  tracing: Tracing,
): Binding[] {
  // The `module.exports` that a compiler has written is not the source's default export.
  const hasDefault = source.bindings.some(({ name, exported }) => name === '' && exported);
  const found = planBindings(planner, statements).bindings.filter(
    ({ name, exported }) => name !== '' || exported || !hasDefault,
  );
  const writtenNames = new Set(source.bindings.map(({ name }) => name));
  const traced = namesByOrigin(statements, source, tracing);
  // A bundler makes a variable such as `cart_default` of a default export.
  const bySpelling = (name: string): string =>
    writtenNames.has(name) ? name : withoutNumber(name).replace(/^.*_default$/, '');
  const byName = new Map([
    ...found.flatMap((each) =>
      traced.has(each.name) ? [] : [[bySpelling(each.name), each] as const],
    ),
    ...found.flatMap((each) =>
      traced.has(each.name) ? [[traced.get(each.name)!, each] as const] : [],
    ),
  ]);
  const assignedExports = assignedExportsIn(statements);
  const exportNames = exportNamesIn(source.program);
  const constants = new Set(literalConstantsIn(source.program.children));
  const [timesWritten, timesCompiled] = [source.program.children, statements].map((each) =>
    timesEachNameStands(constants.size > 0 ? each : [], source.source),
  );

  const own = source.bindings.flatMap((written): Binding | [] => {
    const { name, exported } = written;
    const compiled = byName.get(name);
    const keys = assignedExports.size > 0 ? [exported, ...(exportNames.get(name) ?? [])] : [];
    const members = [...new Set(keys)].flatMap((key) =>
      key !== undefined && assignedExports.has(key) ? `exports[${literal(key)}]` : [],
    );
    if (members.length > 0) {
      const variable = compiled && !compiled.read && name !== '' ? [compiled.name] : [];
      return {
        ...written,
        read: variable[0] ?? members[0],
        write: [...members, ...variable].join(' = '),
      };
    }
    // Vite has made a path of the package's name, so the import no longer counts as a package's.
    if (!compiled) return written.from && planner.facts.imports.has(name) ? written : [];
    const isFolded =
      constants.has(name) && (timesCompiled!.get(name) ?? 0) < timesWritten!.get(name)!;
    const fixed = written.fixed ?? compiled.fixed ?? (isFolded ? FOLDED : undefined);
    return { ...written, read: compiled.read ?? compiled.name, write: compiled.write, fixed };
  });
  // An import that has become a `require`. The runtime names a package's functions by these.
  const required = found.filter(
    ({ name, from }) =>
      from && !writtenNames.has(name) && source.bindings.some((each) => each.from === from),
  );
  return [...own, ...required.map((each) => ({ ...each, fixed: 'the compiler has made it' }))];
}
