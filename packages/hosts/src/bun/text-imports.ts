// Bun tells a plugin nothing of an import's attributes, so a script that is imported `with { type: 'text' }`
// would get guards. A query is added to such an import, which keeps our filter from matching it.
import { attempt } from '@indirections/runtime/for-all';
import { dirname, existsSync } from '@indirections/runtime/for-node';
import { childrenOf, parse, type Raw } from '@indirections/swc-plugin/internal';

const QUERY = '?as-written';

/** A macro runs as a module, while Bun compiles its importer. */
const HAS_TYPE = /\btype['"]?\s*:\s*['"](?!macro)/;

const SCRIPT_FILE = /^(?!data:).*\.[cm]?[jt]sx?$/;

/** For a name that is known only when the code runs. Bun drops the query of a `file:` URL. */
const MARKING = `((name) => ${String(SCRIPT_FILE)}.test(name) ? (/^file:/.test(name) ? Bun.fileURLToPath(name) : name) + '${QUERY}' : name)(`;

function namesScript(name: string, importer: string): boolean {
  const file = attempt(() => Bun.resolveSync(name, dirname(importer))) ?? '';
  return SCRIPT_FILE.test(file) && existsSync(file);
}

/** What `node` imports and the attributes that it gives, where it is an import. */
function partsOf(node: Raw): (Raw | undefined)[] {
  if (node.type === 'CallExpression' && node.callee.type === 'Import')
    return (node.arguments ?? []).map(({ expression }) => expression);
  const { source, with: attributes } = node as { source?: Raw; with?: Raw };
  return [source, attributes];
}

export function withTextImportsMarked(source: string, filename: string): string {
  const hasAttributes = /\b(?:with|assert)\s*:?\s*\{/.test(source) && HAS_TYPE.test(source);
  const parsed = hasAttributes ? attempt(() => parse(source, filename)) : undefined;
  if (!parsed) return source;
  const rangeOf = ({ span }: Raw): [number, number] => [
    parsed.offsetOf(span.start),
    parsed.offsetOf(span.end),
  ];
  const insertions: [offset: number, text: string][] = [];
  function visit(node: Raw): void {
    const [name, attributes] = partsOf(node);
    if (name && attributes && HAS_TYPE.test(source.slice(...rangeOf(attributes)))) {
      const [start, end] = rangeOf(name);
      if (name.type !== 'StringLiteral') insertions.push([start, MARKING], [end, ')']);
      else if (namesScript(name.value, filename)) insertions.push([end - 1, QUERY]);
    }
    childrenOf(node).forEach(visit);
  }
  parsed.statements.forEach(visit);
  return insertions
    .sort(([a], [b]) => b - a)
    .reduce((text, [offset, added]) => text.slice(0, offset) + added + text.slice(offset), source);
}
