import type { BindingRow, ModuleTable } from '@indirections/runtime/for-compilers';
import { findIgnoreMarks } from '../comments';
import type { Edit } from '../edits';
import { GuardText } from '../guard-text';
import { closingText, openingText } from '../module-text';
import { COMPONENT_EXTENSION, type SelectedFile } from '../settings/selection';
import type { Block, Node, Range } from '../syntax';
import { planBindings } from './bindings';
import { planStatements } from './blocks';
import type { Dialect } from './dialect';
import { restatedExports } from './export-names';
import type { Binding } from './exports';
import { collectFacts, type Facts } from './facts';
import {
  newBlockStart,
  Planner,
  setUpOf,
  type BlockStart,
  type Finding,
  type Place,
} from './planner';
import { visitNode } from './visit';

export interface Plan {
  /** The file is to stay as it is. */
  isEmpty: boolean;
  edits: Edit[];
  program: Block;
  file: SelectedFile;
  rowIndexes: Planner['rowIndexes'];
  staticInitialisers: Planner['staticInitialisers'];
  source: string;
  text: GuardText;
  table: ModuleTable;
  facts: Facts;
  /** What is marked to be left alone. */
  ignored: Range[];
  findings: Finding[];
  bindings: Binding[];
  exportedAs: Map<string, string>;
}

export const fileLevelOf = (blockStart: BlockStart, untouchable?: string): Place => ({
  prefix: '',
  returns: '',
  parent: undefined,
  blockStart,
  once: true,
  portable: false,
  inFunction: false,
  self: undefined,
  thisIsReadable: false,
  untouchable,
});

/** Less what only the planner needs. */
export const tableRowsOf = (bindings: Binding[]): BindingRow[] =>
  bindings.map((row) => ({ ...row, read: undefined, write: undefined, start: undefined }));

function planInstanceScript(planner: Planner, script: Node, top: Place): void {
  const blockStart = newBlockStart();
  const node = script as Block;
  planStatements(planner, node.children, { ...top, blockStart, once: false }, blockStart);
  const code = setUpOf(blockStart, 'var');
  if (code) planner.edits.push({ kind: 'prepend', node, code });
}

/** Every decision about the guards of one file. Its calls are routed apart, by `planRoutes`. */
export function planFile(
  program: Block,
  source: string,
  file: SelectedFile,
  dialect: Dialect = {},
): Plan {
  const marks = findIgnoreMarks(source, program);
  const text = new GuardText(file.path, source);
  const facts = collectFacts(program, dialect);
  const planner: Planner = new Planner(text, facts, source, marks.starts, file, dialect, {
    node: (...given) => visitNode(planner, ...given),
    statements: (...given) => planStatements(planner, ...given),
  });
  const blockStart = newBlockStart();
  const top = fileLevelOf(
    blockStart,
    marks.file ? 'its file is marked indirections-ignore-file; remove the comment' : undefined,
  );
  const instance = program.children.find((node) => node.kind === 'block' && node.isInstanceScript);
  const statements = program.children.filter((node) => node !== instance);
  planStatements(planner, statements, top, blockStart);
  if (instance) planInstanceScript(planner, instance, top);

  const { bindings, exportedAs } = planBindings(planner, marks.file ? [] : statements);
  const { edits, findings, ignored, rows: sites } = planner;
  const { path, root, include, exclude, strict } = file;
  const table = { path, root, include, exclude, strict, sites, bindings: tableRowsOf(bindings) };
  const isComponent = COMPONENT_EXTENSION.test(path);
  const hasContent = facts.makesCalls || isComponent || sites.length + bindings.length > 0;
  const closing = closingText(text, {
    table,
    bindings,
    registrations: dialect.registersLater
      ? [`${text.name('hoisted')}();`]
      : blockStart.registrations,
    unreached: restatedExports(program, source),
    shadowsGlobalThis:
      facts.imports.has('globalThis') || bindings.some(({ name }) => name === 'globalThis'),
  });
  const connecting: Edit[] = [
    { kind: 'prepend', node: program, code: openingText(text) },
    { kind: 'append', node: program, code: planner.lastRegistrations.join('') + closing },
  ];
  return {
    isEmpty: marks.file || !hasContent,
    edits: [...edits, ...connecting],
    program,
    file,
    rowIndexes: planner.rowIndexes,
    staticInitialisers: planner.staticInitialisers,
    source,
    text,
    table,
    facts,
    ignored,
    findings,
    bindings,
    exportedAs,
  };
}
