// Plans the guards of a file in what other compilers have made of it, so that none of them reads our
// text. Ids, types and ignore marks come from the plan of the source.
import type { Code, Edit } from '../edits';
import { closingText, openingText } from '../module-text';
import { planStatements } from '../plan/blocks';
import { collectFacts } from '../plan/facts';
import { fileLevelOf, tableRowsOf, type Plan } from '../plan/plan-file';
import { newBlockStart, Planner, type NameHint, type Place } from '../plan/planner';
import { visitNode } from '../plan/visit';
import type { Block, Node } from '../syntax';
import { forEachChild } from '../tree';
import { planCompiledBindings } from './bindings';
import { findCounterparts, type OriginAt } from './counterparts';
import { planCompiledFunction } from './functions';
import { inlinedAmong } from './inlined';
import { planMadeFunction } from './made-functions';
import { outlineOf, type Callable } from './outline';
import { RowsOfSource } from './source-rows';

export interface CompiledTree {
  program: Block;
  /** Absent where the compilers gave no source map. */
  originAt: OriginAt | undefined;
  /** For a bundle, which holds other files too: the statements that came from this one. */
  statements?: Node[];
  /** The file's variables were connected before its modules were compiled. It calls a function of this name first. */
  registersThrough?: string;
}

export interface CompiledPlan extends Plan {
  isMapSound: boolean;
  /** Whether anything of the source is left. A loader may have turned the file into a string. */
  holdsSource: boolean;
}

/** The `while (1)` of each of Babel's state machines. It stands for no loop of the source. */
const stepLoopsOf = (callables: Callable[]): Set<Node> =>
  new Set(
    callables.flatMap(({ node, isStateMachine }) =>
      isStateMachine && node.kind === 'function' && node.body.kind === 'block'
        ? node.body.children.filter(({ kind }) => kind === 'loop')
        : [],
    ),
  );

function plannerFor(source: Plan, tree: Block, rows: RowsOfSource, stepLoops: Set<Node>): Planner {
  function visit(node: Node, place: Place, hint?: NameHint): void {
    if (stepLoops.has(node))
      return forEachChild(node, (child) => visit(child, { ...place, isScopeShared: true }));
    const moved = rows.takeMovedInitialiser(node);
    visitNode(planner, node, place, hint);
    if (node.kind === 'call' && rows.rowOf(node)) planMadeFunction(planner, node, place);
    if (moved) planner.wrap(node, source.text.skippable({ ...moved, home: undefined }));
  }
  const planner: Planner = new Planner(
    source.text,
    collectFacts(tree),
    source.source,
    new Set(),
    source.file,
    {},
    {
      node: visit,
      statements: (...given) => planStatements(planner, ...given),
      compiledFunction: (...given) => planCompiledFunction(planner, ...given),
    },
    rows,
  );
  return planner;
}

export function planCompiled(source: Plan, tree: CompiledTree): CompiledPlan {
  const { program, originAt, statements = program.children, registersThrough } = tree;
  const { text } = source;
  const own: Block = { ...program, children: statements };
  const isAdded = (name: string): boolean => !source.source.includes(name);
  const { callables, holders } = outlineOf(own, isAdded);
  const written = outlineOf(source.program, () => false).callables;
  const counterparts = findCounterparts(written, callables, originAt);
  const rows = new RowsOfSource(source, counterparts, holders, originAt ?? (() => undefined));
  rows.refuseInlined(inlinedAmong(written, counterparts, own, source.facts));
  const planner = plannerFor(source, own, rows, stepLoopsOf(callables));
  const blockStart = newBlockStart();
  planStatements(planner, statements, fileLevelOf(blockStart), blockStart);
  const { registrations } = blockStart;
  const bindings = registersThrough
    ? source.bindings
    : planCompiledBindings(planner, statements, source, { originAt, counterparts });
  const table = { ...source.table, sites: rows.finish(), bindings: tableRowsOf(bindings) };

  function connecting(): Edit[] {
    const atEnd = (code: Code): Edit => ({ kind: 'append', node: program, code });
    if (registersThrough)
      return [atEnd(`function ${registersThrough}() { ${registrations.join(' ')} }`)];
    const shadowsGlobalThis = planner.facts.declared.has('globalThis');
    const closing = closingText(text, { table, bindings, registrations, shadowsGlobalThis });
    const last = statements === program.children ? undefined : statements.at(-1);
    // In a bundle, the file has loaded when its own last statement has run.
    return [
      { kind: 'prepend', node: program, code: openingText(text) },
      last ? { kind: 'follow', node: last, code: closing } : atEnd(closing),
    ];
  }

  const isKept = counterparts.writtenAs.size > 0 || bindings.some(({ name }) => name !== '');
  return {
    ...source,
    edits: [...planner.edits, ...connecting()],
    facts: planner.facts,
    table,
    bindings,
    isMapSound: counterparts.isMapSound,
    holdsSource: isKept || planner.facts.makesCalls,
  };
}
