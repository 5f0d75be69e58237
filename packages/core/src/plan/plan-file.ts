import type { ModuleTable } from '@indirections/runtime/for-compilers';
import { findIgnoreMarks } from '../comments';
import type { Edit } from '../edits';
import { GuardText } from '../guard-text';
import { closingText, openingText } from '../module-text';
import { COMPONENT_EXTENSION, type SelectedFile } from '../settings/selection';
import type { Block, Node, Range } from '../syntax';
import { planBindings } from './bindings';
import { planStatements } from './blocks';
import type { Dialect } from './dialect';
import type { Binding } from './exports';
import { collectFacts, type Facts } from './facts';
import { newBlockStart, Planner, setUpOf, type Finding, type Place } from './planner';
import { visitNode } from './visit';

export interface Plan {
  /** The file is to stay as it is. */
  isEmpty: boolean;
  edits: Edit[];
  /** For a component, whose compiler moves all that is in its scripts: the edits for its output. */
  editsAfter: (compiled: Block) => Edit[];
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
  const top: Place = {
    prefix: '',
    returns: '',
    parent: undefined,
    blockStart,
    once: true,
    portable: false,
    inFunction: false,
    self: undefined,
    thisIsReadable: false,
    untouchable: marks.file
      ? 'its file is marked indirections-ignore-file; remove the comment'
      : undefined,
  };
  const instance = program.children.find((node) => node.kind === 'block' && node.isInstanceScript);
  const statements = program.children.filter((node) => node !== instance);
  planStatements(planner, statements, top, blockStart);
  if (instance) planInstanceScript(planner, instance, top);

  const { bindings, exportedAs } = planBindings(planner, marks.file ? [] : statements);
  const { edits, findings, ignored, rows: sites } = planner;
  const { path, root, include, exclude, strict } = file;
  const rows = bindings.map((row) => ({
    ...row,
    read: undefined,
    write: undefined,
    start: undefined,
  }));
  const table = { path, root, include, exclude, strict, sites, bindings: rows };
  const isComponent = COMPONENT_EXTENSION.test(path);
  const hasContent = facts.makesCalls || isComponent || sites.length + bindings.length > 0;
  const closing = closingText(text, {
    table,
    bindings,
    registrations: blockStart.registrations,
    shadowsGlobalThis:
      facts.imports.has('globalThis') || bindings.some(({ name }) => name === 'globalThis'),
  });
  const connecting = (node: Block): Edit[] => [
    { kind: 'prepend', node, code: openingText(text) },
    { kind: 'append', node, code: planner.lastRegistrations.join('') + closing },
  ];
  return {
    isEmpty: marks.file || !hasContent,
    edits: isComponent ? edits : [...edits, ...connecting(program)],
    editsAfter: isComponent ? connecting : () => [],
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
