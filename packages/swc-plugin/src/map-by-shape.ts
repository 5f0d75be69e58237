// Vitest's Istanbul gives the source map of another run than the one whose code it gives, so that map is
// some lines off. Istanbul only adds to the tree, so its output is matched with its input node by node.
import { Lines, walk, type Syntax } from '@indirections/core';
import { encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { CompiledMap } from './compiled-map';
import { readCompiled } from './read-compiled';
import type { SourceMap } from './source-map';

interface Landmark {
  /** Undefined for a counter, which stands for the node that follows it. */
  label: string | undefined;
  start: number;
}

function labelOf(node: Syntax.Node): string | undefined {
  if (node.kind === 'name' || node.kind === 'function' || node.kind === 'class')
    return `${node.kind} ${node.name ?? ''}`;
  return /^(?:call|object|variables|literal)$/.test(node.kind) ? node.kind : undefined;
}

/** The name that a counter such as `cov_1x().s[0]++`, or the declaration of `cov_1x`, starts with. */
function leadingName(node: Syntax.Node): string | undefined {
  if (node.kind === 'assignment') return leadingName(node.target);
  if (node.kind === 'member') return leadingName(node.object);
  if (node.kind === 'call' && node.args.length === 0) return leadingName(node.callee);
  return node.kind === 'name' || node.kind === 'function' ? node.name : undefined;
}

function landmarksIn(
  code: string,
  filename: string,
  isAdded: (name: string) => boolean,
): Landmark[] {
  const landmarks: Landmark[] = [];
  walk(readCompiled(code, filename).program, (node) => {
    const name = leadingName(node);
    if (name !== undefined && isAdded(name)) {
      if (node.kind === 'assignment') landmarks.push({ label: undefined, start: node.start });
      return false;
    }
    const label = labelOf(node);
    if (label !== undefined) landmarks.push({ label, start: node.start });
    if (node.kind === 'class' || node.kind === 'object')
      for (const { start } of node.entries) landmarks.push({ label: 'entry', start });
    return true;
  });
  return landmarks;
}

/** The map from `counted` to the sources of `before`. Undefined where more was done than to add. */
export function mapByShape(
  before: { code: string; map: SourceMap },
  counted: string,
  filename: string,
): SourceMap | undefined {
  const isCounter = (name: string): boolean =>
    name.startsWith('cov_') && !before.code.includes(name);
  const wanted = landmarksIn(before.code, filename, () => false);
  const places = new Map<number, number>();
  let next = 0;
  for (const { label, start } of landmarksIn(counted, filename, isCounter)) {
    const counterpart = wanted[next];
    if (!counterpart || (label !== undefined && label !== counterpart.label)) continue;
    places.set(start, counterpart.start);
    if (label !== undefined) next++;
  }
  if (next < wanted.length) return undefined;

  const [earlier, lines] = [new CompiledMap(before.map, before.code), new Lines(counted)];
  const mappings: SourceMapSegment[][] = [];
  for (const [start, startBefore] of [...places].sort(([a], [b]) => a - b)) {
    const origin =
      earlier.originAt(startBefore) ?? earlier.originWithin(startBefore, startBefore + 1);
    const { line, column } = lines.positionOf(start);
    while (mappings.length <= line) mappings.push([]);
    mappings[line]!.push(
      origin
        ? [column, before.map.sources.indexOf(origin.source), origin.line, origin.column]
        : [column],
    );
  }
  return { ...before.map, mappings: encode(mappings) };
}
