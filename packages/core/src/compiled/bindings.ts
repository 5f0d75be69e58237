// The module-level names of the source, as far as the output still has them.
import { literal } from '../guard-text';
import { planBindings } from '../plan/bindings';
import type { Binding } from '../plan/exports';
import type { Plan } from '../plan/plan-file';
import type { Planner } from '../plan/planner';
import type { Node } from '../syntax';
import { dottedNameOf, walk } from '../tree';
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

export function planCompiledBindings(
  planner: Planner,
  statements: Node[],
  source: Plan,
): Binding[] {
  const { bindings: found } = planBindings(planner, statements);
  const writtenNames = new Set(source.bindings.map(({ name }) => name));
  // A bundler makes a variable such as `cart_default` of a default export.
  const nameInSource = (name: string): string =>
    writtenNames.has(name) ? name : withoutNumber(name).replace(/^.*_default$/, '');
  const byName = new Map(found.map((each) => [nameInSource(each.name), each]));
  const assignedExports = assignedExportsIn(statements);
  const constants = new Set(literalConstantsIn(source.program.children));
  const [timesWritten, timesCompiled] = [source.program.children, statements].map((each) =>
    timesEachNameStands(constants.size > 0 ? each : [], source.source),
  );

  const own = source.bindings.flatMap((written): Binding | [] => {
    const { name, exported } = written;
    const compiled = byName.get(name);
    if (exported !== undefined && assignedExports.has(exported)) {
      const member = `exports[${literal(exported)}]`;
      const variable = compiled && !compiled.read && name !== '' ? compiled.name : undefined;
      return {
        ...written,
        read: variable ?? member,
        write: variable ? `${member} = ${variable}` : member,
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
