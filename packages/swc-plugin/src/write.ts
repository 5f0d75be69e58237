// Carries out core's edits on the text. No line break is added before the end of the file,
// so line numbers hold even where the source map is lost.
import { skipSpace, type Code, type Edit, type Move, type Syntax } from '@indirections/core';
import { annotationOf, type Raw, type RawFunction, type RawOf } from './raw';
import { directivesOf, parametersOf, statementsOf, type RawBlock } from './read-functions';
import type { Reader } from './reader';
import { partsOf, TextEditor, type Part, type Range, type Stretch } from './text-editor';

type EditOf<Kind> = Extract<Edit, { kind: Kind }>;

type NewText = Extract<Part, { text: string }>;

/** A string, as in a type, is matched only to be passed over. */
const KEPT_IN_GAP =
  /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|(\/\*[^]*?\*\/|(?:\/\/.*)?(?:\r\n?|\n))/g;

class Writer {
  readonly editor: TextEditor;
  private readonly source: string;
  /** Where a semicolon is needed, now that the code around it has changed. */
  readonly semicolons = new Set<number>();

  constructor(private readonly reader: Reader) {
    this.source = reader.parsed.source;
    this.editor = new TextEditor(this.source);
  }

  /** The offset of the next `token` that is not in a comment. */
  private find(token: string, from: number): number {
    let offset = skipSpace(this.source, from);
    while (offset < this.source.length && !this.source.startsWith(token, offset)) {
      offset = skipSpace(this.source, offset + 1);
    }
    return offset;
  }

  private endOfAll(nodes: (Raw | undefined)[], otherwise: number): number {
    return Math.max(otherwise, ...nodes.map((node) => (node ? this.reader.end(node) : 0)));
  }

  private around({ start, end }: Range, code: Code): void {
    const [before, after] = [
      partsOf(code, start, [{ start, end }]),
      partsOf(code, end - 1, [{ start, end }]),
    ];
    const at = before.findIndex((part) => !('text' in part));
    this.editor.open(start, before.slice(0, at));
    this.editor.close(end, after.slice(at + 1));
  }

  /** After the directives of a block, and after the leading imports of a file. */
  private atStartOf(block: Syntax.Block, parts: Part[]): void {
    const raw = block.ref as RawBlock;
    const statements = statementsOf(raw);
    let leading = directivesOf(statements).length;
    while (statements[leading]?.type === 'ImportDeclaration') leading++;
    const last = statements[leading - 1];
    const start =
      raw.type === 'Program'
        ? /^\ufeff?(?:#!.*(?:\r\n?|\n))?/.exec(this.source)![0].length
        : block.start + 1;
    const offset = last ? this.reader.end(last) : start;
    if (last && this.reader.openEnds.has(offset)) this.semicolons.add(offset);
    this.editor.open(offset, parts);
  }

  private move({ parameter, name, code }: Move): Part[] {
    const { reader, editor, source } = this;
    const { target, fallback } = parameter;
    let pattern: Range | undefined;
    let value: Range | undefined;
    if (target.kind === 'pattern') {
      // The span takes in a `?` and the type, which stay where they are.
      const annotation = annotationOf(target.ref as Raw);
      const upTo = annotation ? Math.min(reader.start(annotation), target.end) : target.end;
      const text = source.slice(target.start, upTo).replace(/\s*\??\s*$/, '');
      pattern = { start: target.start, end: target.start + text.length };
      editor.replace(pattern, [{ text: name, origin: fallback ? undefined : target.start }]);
    } else if (source.startsWith(name, target.start)) {
      // Coverage must not find the branch here too, and it looks at either end of the `=`.
      editor.replace({ start: target.start, end: target.start + name.length }, [
        { text: name, origin: undefined },
      ]);
    }
    if (fallback) {
      const { right } = parameter.ref as RawOf<'AssignmentPattern'>;
      value = { start: reader.start(right), end: reader.end(right) };
      editor.replace(value, [
        { text: 'void ', origin: undefined },
        { text: '0', origin: value.start },
      ]);
    }
    return partsOf(` ${code}`, target.start, [pattern, value]);
  }

  private addRest(fn: Syntax.FunctionNode, rest: string): void {
    const { editor, source } = this;
    const raw = fn.ref as RawFunction;
    const last = parametersOf(raw).at(-1);
    if (!last) {
      const offset = this.find('(', this.endOfAll([raw.typeParameters], fn.start)) + 1;
      return editor.open(offset, [{ text: `...${rest}`, origin: offset }]);
    }
    let offset = skipSpace(source, this.reader.endWithType(last));
    if (source[offset] === '?') offset = skipSpace(source, offset + 1);
    if (source.startsWith('=>', offset)) {
      editor.open(this.reader.start(last), [{ text: '(', origin: this.reader.start(last) }]);
      editor.close(this.reader.end(last), [{ text: `, ...${rest})`, origin: offset }]);
    } else {
      const hasComma = source[offset] === ',';
      editor.open(offset + Number(hasComma), [
        { text: `${hasComma ? '' : ','} ...${rest}`, origin: offset },
      ]);
    }
  }

  /** An expression that now starts or ends with a parenthesis may run into its neighbour. */
  private keepApart({ start, end }: Range): void {
    const previousEnd = this.reader.openBefore.get(start);
    if (previousEnd !== undefined) this.semicolons.add(previousEnd);
    if (this.reader.openEnds.has(end)) this.semicolons.add(end);
  }

  wrap({ node, code }: EditOf<'wrap'>): void {
    this.around(node, node.kind === 'element' && node.isBare ? `{${code}}` : code);
    this.keepApart(node);
  }

  /** `parts` in place of `gap`, among its comments and line breaks. */
  private fill(gap: Range, parts: NewText[]): void {
    const text = this.source.slice(gap.start, gap.end);
    const merged: NewText[] = [];
    let next = 0;
    for (const { index, 1: kept } of /[\r\n/]/.test(text) ? text.matchAll(KEPT_IN_GAP) : []) {
      if (kept === undefined) continue;
      const isAfter = ({ origin = -1 }: NewText): boolean => origin > gap.start + index;
      while (next < parts.length && !isAfter(parts[next]!)) merged.push(parts[next++]!);
      merged.push({ text: kept, origin: gap.start + index });
    }
    this.editor.overwrite(gap, [...merged, ...parts.slice(next)]);
  }

  rewrite({ node, code, holes }: EditOf<'rewrite'>): void {
    let [start, parts] = [node.start, [] as NewText[]];
    const ranges = holes.map(({ start, end }) => ({ start, end }));
    for (const part of partsOf(code, node.start, ranges)) {
      if ('text' in part) parts.push(part);
      else {
        this.fill({ start, end: part.start }, parts);
        [start, parts] = [part.end, []];
      }
    }
    if (start < node.end) this.fill({ start, end: node.end }, parts);
    else this.editor.close(start, parts);
    this.keepApart(node);
  }

  enter({ node, guard, moves, setUp, rest }: EditOf<'enter'>): void {
    const origin = node.body.kind === 'block' ? node.body.start : node.start;
    const parts = [
      ...partsOf(` ${guard}`, origin),
      ...moves.flatMap((move) => this.move(move)),
      ...partsOf(setUp, origin),
    ];
    if (rest !== undefined) this.addRest(node, rest);
    if (node.body.kind === 'block') return this.atStartOf(node.body, parts);
    const body = (node.ref as RawFunction).body!;
    const [start, end] = [this.reader.start(body), this.reader.end(body)];
    const opening = { text: '{', origin: start };
    this.editor.open(start, [opening, ...parts, { text: 'return ', origin: node.body.start }]);
    this.editor.close(end, [{ text: '; }', origin: end - 1 }]);
  }

  prepend({ node, code }: EditOf<'prepend'>): void {
    this.atStartOf(node, partsOf(` ${code}`, node.start));
  }

  append({ code }: EditOf<'append'>): void {
    this.editor.open(this.source.length, partsOf(`\n;${code}\n`, 0));
  }

  enclose({ node, code }: EditOf<'enclose'>): void {
    this.around({ start: node.start + 1, end: node.end - 1 }, code);
  }

  follow({ node, code }: EditOf<'follow'>): void {
    const semicolon = this.reader.openEnds.has(node.end) ? ';' : '';
    this.editor.close(node.end, partsOf(`${semicolon} ${code}`, node.start));
  }

  restate({ node, code }: EditOf<'restate'>): void {
    const [head, , tail] = partsOf(code, node.start, [node]);
    const end = this.find('default', node.start) + 'default'.length;
    this.fill({ start: node.start, end }, [head as NewText]);
    if (this.reader.openEnds.has(node.end)) this.editor.close(node.end, [tail!]);
  }

  members({ node, code }: EditOf<'members'>): void {
    const raw = node.ref as RawOf<'ClassDeclaration' | 'ClassExpression'>;
    const head = [raw.identifier, raw.typeParams, raw.superClass, raw.superTypeParams];
    const headEnd = this.endOfAll(
      [...head, ...(raw.implements ?? []), ...(raw.decorators ?? [])],
      node.start,
    );
    this.editor.open(this.find('{', headEnd) + 1, partsOf(` ${code}`, node.start));
  }

  name({ node, name }: EditOf<'name'>): void {
    const token = node.kind === 'class' ? 'class' : node.generator ? '*' : 'function';
    const offset = this.find(
      token,
      this.endOfAll((node.ref as Pick<RawFunction, 'decorators'>).decorators ?? [], node.start),
    );
    this.editor.close(offset + token.length, [{ text: ` ${name}`, origin: offset }]);
  }

  unfreeze({ node: { start } }: EditOf<'unfreeze'>): void {
    this.editor.replace({ start, end: start + 'const'.length }, [{ text: 'let  ', origin: start }]);
  }
}

export function writeEdits(edits: Edit[], reader: Reader): Stretch[] {
  const writer = new Writer(reader);
  for (const edit of edits) writer[edit.kind](edit as never);
  for (const offset of writer.semicolons)
    writer.editor.close(offset, [{ text: ';', origin: offset - 1 }]);
  return writer.editor.render();
}
