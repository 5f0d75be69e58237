import { Lines, type Finding } from '@indirections/core';
import { parseSelector, printable, quote, suggestNearest } from '@indirections/runtime/for-all';
import {
  parametersOf,
  type Raw,
  type RawFunction,
  type Reader,
} from '@indirections/swc-plugin/internal';
import { Exit, printJson, type Command } from './command';
import { survey, type Surveyed } from './survey';

interface Listed {
  id: string;
  file: string;
  line: number;
  signature: string;
  guarded: boolean;
  /** Why it has no guard. */
  reason?: string;
}

function signatureOf({ node, row }: Finding, reader: Reader | undefined): string {
  if (!('kind' in node) || node.kind !== 'function') return row.kind === 'static' ? '' : '()';
  if (!reader)
    return `(${node.parameters.map(({ target }) => (target.kind === 'name' ? target.name : '{…}')).join(', ')})`;
  const raw = node.ref as RawFunction;
  const text = (part: Raw | undefined): string =>
    part ? reader.parsed.source.slice(reader.start(part), reader.endWithType(part)) : '';
  const parameters = parametersOf(raw).map(text).join(', ');
  const head = `${node.async ? 'async ' : ''}${node.generator ? '*' : ''}${text(raw.typeParameters)}`;
  return `${head}(${parameters})${text(raw.returnType ?? raw.typeAnnotation)}`.replace(/\s+/g, ' ');
}

function listFile({ path, plan, source, reader }: Surveyed): Listed[] {
  const lines = new Lines(source);
  const findings = [...plan.findings].sort((a, b) => a.node.start - b.node.start);
  const functions = findings.map((finding) => ({
    id: `${path}:${finding.row.name}`,
    file: path,
    line: lines.positionOf(finding.node.start).line + 1,
    signature: signatureOf(finding, reader),
    guarded: finding.row.unguarded === undefined,
    reason: finding.row.unguarded,
  }));
  // Only a run shows what a variable holds, so those are listed that the file calls or exports.
  const variables = plan.bindings.flatMap(({ name, made, exported, copiedTo, start = 0 }) => {
    const id = `${path}:${name || 'default'}`;
    const isLikely = made && (exported ?? copiedTo ?? plan.facts.calledByName.has(name));
    if (!isLikely || functions.some((each) => each.id === id)) return [];
    const line = lines.positionOf(start).line + 1;
    return { id, file: path, line, signature: '(if it holds a function)', guarded: true };
  });
  return [...functions, ...variables].sort((a, b) => a.line - b.line);
}

const describe = ({ id, file, line, signature, reason }: Listed): string =>
  printable(
    [id, `${file}:${line}`, signature, reason && `no guard: ${reason}`].filter(Boolean).join('  '),
  );

export const list: Command = {
  flags: ['json', 'root'],
  mostOperands: 1,
  run([text], { json, root }) {
    const selector = text === undefined ? undefined : parseSelector(text);
    const { files, failures } = survey(root, selector);
    const all = files.flatMap(listFile);
    const listed = all.filter(
      ({ id, file }) => selector?.matchesName(id.slice(file.length + 1)) ?? true,
    );
    if (json) printJson(listed);
    else if (listed.length > 0) console.log(listed.map(describe).join('\n'));
    if (listed.length === 0 && failures === 0) {
      const nearest = suggestNearest(
        text ?? '',
        all.map(({ id }) => id),
      );
      console.error(
        `No function matches ${quote(text ?? '**')}.${nearest} Selectors are relative to the root, and excluded files are not listed.`,
      );
    }
    return failures > 0 || (listed.length === 0 && selector) ? Exit.found : Exit.done;
  },
};
