// What the planner asks of the source while it plans a compiler's output. The table stays that of the
// source: each row keeps its place, its name and its type, and takes from the output how it is guarded.
import type { SiteRow } from '@indirections/runtime/for-compilers';
import type { Plan } from '../plan/plan-file';
import { Reason, type SourceRows } from '../plan/planner';
import type { Node } from '../syntax';
import type { Counterparts, OriginAt } from './counterparts';
import type { Holder } from './outline';

/** What the function's result has to be made into, where the compiler has taken its `async` or `*` away. */
function resultKindOf(written: SiteRow, compiled: SiteRow): SiteRow['makes'] {
  if (written.generator && !compiled.generator)
    return written.async ? 'asyncGenerator' : 'generator';
  return written.async && !compiled.async ? 'promise' : undefined;
}

export class RowsOfSource implements SourceRows {
  readonly rows: SiteRow[];
  private readonly indexes = new Map<object, number>();
  private readonly adopted = new Set<number>();
  /** By the row of a class, a variable that holds it in the output. */
  private readonly classNames = new Map<number, string>();
  /** The rows of static initialisers that were found where their class has no name. */
  private readonly unreachable = new Set<number>();
  private readonly foundInitialisers = new Set<Node>();

  constructor(
    private readonly source: Plan,
    private readonly counterparts: Counterparts,
    private readonly holders: Map<Node, Holder>,
    private readonly originAt: OriginAt,
  ) {
    this.rows = [...source.table.sites];
    for (const [{ node, names, madeBy }, { node: written }] of counterparts.writtenAs) {
      const index = source.rowIndexes.get(written);
      if (index === undefined) continue;
      this.indexes.set(madeBy ?? node, index);
      if (written.kind === 'class' && written.isDeclaration && names.length > 0)
        this.classNames.set(index, names.at(-1)!);
      const constructor =
        node.kind === 'class' && node.entries.find(({ role }) => role === 'constructor');
      if (constructor) this.indexes.set(constructor.value!, index);
    }
  }

  /** `functions` are the source's. They count as not found. */
  refuseInlined(functions: Node[]): void {
    const refused = new Set(functions.map((node) => this.source.rowIndexes.get(node)));
    for (const [node, index] of refused.size > 0 ? this.indexes : [])
      if (refused.has(index)) this.indexes.delete(node);
  }

  rowOf(node: object): SiteRow | undefined {
    return this.source.table.sites[this.indexes.get(node) ?? -1];
  }

  holderOf(value: Node): string | undefined {
    return this.holders.get(value)?.text;
  }

  adopt<Row extends SiteRow>(node: object, compiled: Row): { row: Row; index: number } {
    const index = this.indexes.get(node)!;
    const written = this.source.table.sites[index]!;
    const { arrow, earlyDefaults, generator, renamed, mayBeOverwritten, kind, key, access } =
      compiled;
    const row = {
      ...written,
      ...(kind === 'method' && {
        kind,
        key,
        access,
        private: compiled.private,
        instance: compiled.instance,
      }),
      ...{
        arrow,
        earlyDefaults,
        generator,
        renamed,
        mayBeOverwritten,
        keyAt: undefined,
        members: undefined,
      },
      makes: resultKindOf(written, compiled),
      once: written.once ?? compiled.once,
      unguarded: written.unguarded ?? compiled.unguarded,
    } as Row;
    this.adopted.add(index);
    this.rows[index] = row;
    return { row, index };
  }

  private initialiserAround(node: Node): Plan['staticInitialisers'][number] | undefined {
    const origin = this.originAt(node) ?? -1;
    return this.source.staticInitialisers.findLast(
      ({ value }) => value.start <= origin && origin < value.end,
    );
  }

  takeStaticInitialiser(value: Node): number | undefined {
    if (this.source.staticInitialisers.length === 0 || !this.counterparts.isMapSound)
      return undefined;
    const block =
      value.kind === 'call' && value.callee.kind === 'function' ? value.callee.body : value;
    // esbuild maps the start of a line that it has added to wherever the line before it ended.
    const found = (block.kind === 'block' ? [...block.children, value] : [value])
      .map((each) => this.initialiserAround(each))
      .find(Boolean);
    const statement = this.holders.get(value)?.statement;
    // An assignment that the user wrote inside the initialiser is only a part of it.
    const isPart =
      statement !== undefined &&
      this.initialiserAround(statement) === found &&
      this.originAt(value) !== found?.value.start;
    if (!found || isPart || this.foundInitialisers.has(found.value)) return undefined;
    this.foundInitialisers.add(found.value);
    return found.index;
  }

  /**
   * For a static initialiser that has left its class: a field as in `_defineProperty(K, 'x', value)`, or a
   * block as a function that is called at once. `receiver` is the text that gives the class.
   */
  takeMovedInitialiser(value: Node): { index: number; receiver: string } | undefined {
    if (this.source.staticInitialisers.length === 0 || value.kind === 'function') return undefined;
    const holder = this.holderOf(value);
    const written = this.initialiserAround(value)?.value;
    const isWholeBlock = value.kind === 'call' && value.callee.kind === 'function';
    const isOnlyStatement =
      written?.kind === 'block' &&
      written.children.length === 1 &&
      /^(?:call|assignment)$/.test(value.kind);
    const isField = this.holders.has(value) && written?.kind !== 'block';
    const index =
      isField || isWholeBlock || isOnlyStatement ? this.takeStaticInitialiser(value) : undefined;
    if (index === undefined) return undefined;
    const receiver = holder ?? this.classNames.get(this.rows[index]!.owner!);
    if (receiver !== undefined) return { index, receiver };
    this.unreachable.add(index);
    return undefined;
  }

  /** Refuses each id whose function was not found. */
  finish(): SiteRow[] {
    const { staticInitialisers } = this.source;
    const reason = this.counterparts.isMapSound ? Reason.removed : Reason.notMapped;
    const isFound = (row: SiteRow, index: number): boolean =>
      row.kind === 'static'
        ? !this.unreachable.has(index) &&
          staticInitialisers.every(
            (each) => each.index !== index || this.foundInitialisers.has(each.value),
          )
        : row.kind === 'object' || row.kind === 'anonymous' || this.adopted.has(index);
    return this.rows.map((row, index) =>
      row.unguarded || isFound(row, index) ? row : { ...row, unguarded: reason, removed: true },
    );
  }
}
