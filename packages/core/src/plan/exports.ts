// Exports that are copies: `export default value` and all of CommonJS. Each gets a row, so that
// `replaceValue` reaches importers, and so that a wrapped function has an id.
import type { BindingRow } from '@indirections/runtime/for-compilers';
import { hole, mapped } from '../edits';
import { literal } from '../guard-text';
import { COMPONENT_EXTENSION } from '../settings/selection';
import type { Export, Node } from '../syntax';
import { dottedNameOf } from '../tree';
import type { Planner } from './planner';

export interface Binding extends BindingRow {
  /** The expression that reads it, where that is not its name. */
  read?: string;
  /** What to assign to, where that is not what is read. */
  write?: string;
  /** Where its value is made. */
  start?: number;
}

type Rows = Map<string, Binding>;

export function isMade(value: Node | undefined): true | undefined {
  const isImport = (node: Node): boolean =>
    node.kind === 'call' && /^(?:require|import)$/.test(dottedNameOf(node.callee)?.[0] ?? '');
  if (value?.kind === 'choice') return value.children.some(isMade) || undefined;
  return (value?.kind === 'call' && !isImport(value)) || value?.kind === 'tagged' || undefined;
}

/** Notes that the export `key` holds `value`, under the row of its variable or else one of its own. */
function noteCopy(rows: Rows, key: string, value: Node): void {
  const variable = value.kind === 'name' ? rows.get(value.name) : undefined;
  if (variable && !variable.read) variable.copiedTo = [...(variable.copiedTo ?? []), key];
  if (key === '' || rows.has(key)) return;
  const read = `module.exports[${literal(key)}]`;
  rows.set(key, { name: key, read, copiedTo: [key], made: isMade(value), start: value.start });
}

function planCommonJs(statements: Node[], rows: Rows): void {
  let whole: Node | undefined;
  let hasExports = false;
  for (const statement of statements) {
    const [node] = statement.kind === 'other' ? statement.children : [];
    if (node?.kind !== 'assignment' || node.operator !== '=' || !node.value) continue;
    const chain = dottedNameOf(node.target)?.join('\n') ?? '';
    const [isExport, key] = /^(?:module\n)?exports(?:\n(.+))?$/.exec(chain) ?? [];
    if (!isExport || chain === 'exports') continue;
    hasExports = true;
    noteCopy(rows, key ?? '', node.value);
    if (key === undefined) whole = node.value;
    const entries = key === undefined && node.value.kind === 'object' ? node.value.entries : [];
    for (const entry of entries) {
      if (entry.role === 'field' && entry.key?.text) noteCopy(rows, entry.key.text, entry.value!);
    }
  }
  if (hasExports)
    rows.set('', {
      name: '',
      read: 'module.exports',
      made: isMade(whole),
      start: whole?.start,
      copiedTo: [''],
    });
}

function planDefault(planner: Planner, node: Export, rows: Rows): void {
  const { text, dialect, file } = planner;
  const value = node.value!;
  // A name that is no variable of the file may be a type. Storybook reads this export from the text.
  const isLeft =
    value.kind === 'name'
      ? !rows.get(value.name) || rows.get(value.name)!.from
      : value.kind === 'function' || value.kind === 'class';
  if (isLeft || COMPONENT_EXTENSION.test(file.path) || /\.stories\./.test(file.path)) return;
  const name = text.name('export');
  noteCopy(rows, '', value);
  const row = {
    name: '',
    read: name,
    exported: 'default',
    made: isMade(value),
    start: value.start,
  };
  if (dialect.assignsExports) {
    planner.wrap(value, `${mapped(`(${name} = (`)}${hole()}${mapped('))')}`);
    planner.edits.push({ kind: 'follow', node, code: `var ${name};` });
    rows.set('', { ...row, write: `exports.default = ${name}` });
  } else {
    const code = `let ${name}; export { ${name} as default }; ${name} = ${hole()};`;
    planner.edits.push({ kind: 'restate', node, code });
    rows.set('', row);
  }
}

/** The row of the default export, or of the whole `module.exports`, has the empty name. */
export function planExports(planner: Planner, statements: Node[], rows: Rows): void {
  const modular = statements.filter(({ kind }) => kind === 'import' || kind === 'export');
  const node = modular.find((each) => each.kind === 'export' && each.isDefault && each.value);
  if (node) planDefault(planner, node as Export, rows);
  else if (modular.length === 0 && !rows.has('module') && !rows.has('exports'))
    planCommonJs(statements, rows);
}
