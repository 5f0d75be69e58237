import { MOST_DEPTH, tooDeepError, type Syntax } from '@indirections/core';
import type { Parsed } from './parse';
import { annotationOf, type Raw, type RawOf, type RawType, type Span } from './raw';

type Node = Syntax.Node;

/** Reads one type of node. Undefined leaves the node out. */
export type ReadStep<Type extends RawType = RawType> = (
  node: RawOf<Type>,
  reader: Reader,
) => Node | undefined;

export type Steps = { [Type in RawType]?: ReadStep<Type> };

const NOT_CODE = new Set(['span', 'label', 'typeAnnotation', 'typeArguments', 'typeParameters']);

/** Walks SWC's tree with a table of steps. What has no step is kept for its children. */
export class Reader {
  /** The ends of statements and fields that rely on automatic semicolon insertion. */
  readonly openEnds = new Set<number>();
  /** For the start of a statement after one of those, that one's end. */
  readonly openBefore = new Map<number, number>();
  private depth = 0;

  constructor(
    readonly parsed: Parsed,
    private readonly path: string,
    private readonly steps: Steps,
  ) {}

  start(node: { span: Span }): number {
    return this.parsed.offsetOf(node.span.start);
  }

  end(node: { span: Span }): number {
    return this.parsed.offsetOf(node.span.end);
  }

  /** In some versions, the span of a parameter's name stops short of its type. */
  endWithType(node: Raw): number {
    return Math.max(this.end(node), this.end(annotationOf(node) ?? node));
  }

  /** Gives `node` the place of `ref`. */
  at<Read extends Syntax.Located>(
    ref: { span: Span },
    node: Omit<Read, keyof Syntax.Located>,
  ): Read {
    const read = node as Read;
    read.start = this.start(ref);
    read.end = this.end(ref);
    read.ref = ref;
    return read;
  }

  tryRead(node: Raw | null | undefined): Node | undefined {
    if (!node || node.declare) return undefined;
    if (++this.depth > MOST_DEPTH) throw tooDeepError(this.path);
    const step = this.steps[node.type] as ReadStep | undefined;
    const read = step ? step(node, this) : this.withChildren(node, 'other');
    this.depth--;
    return read;
  }

  read(node: Raw): Node {
    return this.tryRead(node)!;
  }

  readAll(nodes: Iterable<Raw | null | undefined>): Node[] {
    const read: Node[] = [];
    for (const node of nodes) {
      const child = this.tryRead(node);
      if (child) read.push(child);
    }
    return read;
  }

  withChildren(node: Raw, kind: Extract<Node, { children: Node[] }>['kind']): Node {
    const children = this.readAll(childrenOf(node, NOT_CODE));
    if (children.length > 1) children.sort((a, b) => a.start - b.start);
    return this.at<Syntax.Other>(node, { kind: kind as 'other', children });
  }

  /** For a list of statements or class members. */
  noteOpenEnds(nodes: Raw[]): void {
    let open: number | undefined;
    for (const node of nodes) {
      if (open !== undefined) this.openBefore.set(this.start(node), open);
      const end = this.end(node);
      open = this.parsed.source[end - 1] === ';' ? undefined : end;
      if (open !== undefined) this.openEnds.add(open);
    }
  }
}

/** Some children are held in plain objects, such as `{ spread, expression }`. */
export function childrenOf(holder: object, skipped?: Set<string>, found: Raw[] = []): Raw[] {
  for (const key in holder) {
    const value = (holder as Record<string, unknown>)[key];
    if (typeof value !== 'object' || value === null || skipped?.has(key)) continue;
    if ('type' in value && 'span' in value) found.push(value as Raw);
    else childrenOf(value, skipped, found);
  }
  return found;
}
