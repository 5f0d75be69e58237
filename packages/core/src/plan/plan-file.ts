import type { BindingRow } from '@indirections/runtime/protocol';
import { findIgnoreMarks } from '../comments';
import type { Code, Edit } from '../edits';
import { GuardText } from '../guard-text';
import { closingText, openingText, sealedText } from '../module-text';
import type { SelectedFile } from '../settings/selection';
import type { Block } from '../syntax';
import { planBindings } from './bindings';
import { planStatements } from './blocks';

import { collectFacts } from './facts';
import { newHost, Planner, type Finding, type Place } from './planner';
import { visitNode } from './visit';

export interface Plan {
  /** Empty where the file is to stay as it is. */
  edits: Edit[];
  /** For the very end of the output, with CONNECT in its hole. No compiler needs to see it. */
  sealed: Code;
  findings: Finding[];
  bindings: BindingRow[];
  exportedAs: Map<string, string>;
}

/** Every decision about one file. */
export function planFile(program: Block, source: string, file: SelectedFile): Plan {
  const marks = findIgnoreMarks(source, program);
  const text = new GuardText(file.path, source);
  const facts = collectFacts(program);
  const planner: Planner = new Planner(
    text,
    facts,

    marks.starts,
    file,
    (node, place, label) => visitNode(planner, node, place, label),
  );
  const host = newHost();
  const top: Place = {
    prefix: '',
    returns: '',
    parent: undefined,
    host,
    once: true,
    portable: false,
    inFunction: false,
    self: undefined,
    thisIsReadable: false,
    untouchable: marks.file
      ? 'its file is marked indirections-ignore-file; remove the comment'
      : undefined,
  };
  planStatements(planner, program.children, top, host);
  const { edits, findings, rows: sites } = planner;
  if (marks.file) return { edits: [], sealed: '', findings, bindings: [], exportedAs: new Map() };
  const { bindings, exportedAs } = planBindings(planner, program);
  let sealed = '';
  if (edits.length + sites.length + bindings.length > 0) {
    const { path, root, include, exclude } = file;
    const table = { path, root, include, exclude, sites, bindings };
    sealed = sealedText(text, table);
    const code = closingText(text, {
      table,
      registrations: host.registrations,
      shadowsGlobalThis:
        facts.imports.has('globalThis') || bindings.some(({ name }) => name === 'globalThis'),
    });
    edits.push({ kind: 'prepend', node: program, code: openingText(text) });
    edits.push({ kind: 'append', node: program, code });
  }
  return { edits, sealed, findings, bindings, exportedAs };
}
