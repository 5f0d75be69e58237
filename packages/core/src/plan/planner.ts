// The state of planning one file, which the rules in this folder share.
import type { RowOf, SiteRow } from '@indirections/runtime/for-compilers';
import type { Code, Edit } from '../edits';
import type { GuardText, Reach } from '../guard-text';
import type { SelectedFile } from '../settings/selection';
import type { ClassNode, Entry, FunctionNode, Node, Range } from '../syntax';
import type { Dialect } from './dialect';
import type { Facts } from './facts';

/** A block that is entered anew for each evaluation of the code in it. */
export interface BlockStart {
  variables: string[];
  /** Statements that register its hoisted functions. */
  registrations: Code[];
}

/** Where a node stands. */
export interface Place extends Reach {
  /** The name of the nearest named function or namespace. */
  prefix: string;
  /** The name that members of a returned object or class go under. */
  returns: string;
  /** The row of the nearest named function. */
  parent: number | undefined;
  /** Absent in a loop's head, a parameter list and a field initialiser. */
  blockStart: BlockStart | undefined;
  /** Evaluated once for each load of the module. */
  once: boolean;
  /** The function around it has other closures or may pause, so its variables may outlive this value. */
  isScopeShared?: boolean;
  inFunction: boolean;
  /** What `this` is here, where reading it is safe. */
  self: { name: string; owner: number | undefined } | undefined;
  thisIsReadable: boolean;
  /** The module-level variable whose value is being made. */
  variable?: string;
  /** An anonymous function here is a test or a compiler's, and no fence may stop it. */
  isScaffolding?: boolean;
  /** Why nothing here may be changed. */
  untouchable: string | undefined;
}

/** What a value is called, by where it is stored. */
export interface NameHint {
  name: string;
  /** The `name` property that an anonymous function gets here. */
  inferred?: string;
  /** It is assigned to a member, which gives it no `name`. */
  onMember?: boolean;
  /** More for its row. */
  row?: Omit<RowOf<undefined>, 'name'> | Omit<RowOf<'field'>, 'name'>;
  /** It is stored on `this`, which is therefore ready. */
  onThis?: boolean;
  /** The expression to register in place of the value itself. */
  through?: Node;
  /** It can be registered by its variable, in a statement after its declaration. */
  later?: Code[];
  /** It names an object's or class's members, but is no name for a function. */
  membersOnly?: boolean;
}

/** A named function, for `list` and `types`. */
export interface Finding {
  row: SiteRow;
  node: FunctionNode | ClassNode | Entry;
}

/** How a rule has the code inside its node planned, without knowing the other rules. */
export interface Walk {
  node: (node: Node, place: Place, hint?: NameHint) => void;
  /** Hoisted functions are registered at `start`. */
  statements: (statements: Node[], place: Place, start: BlockStart) => void;
  /** In a compiler's output, this plans each function but a method. It returns the statement that registers a declaration. */
  compiledFunction?: (fn: FunctionNode, place: Place, hint?: NameHint) => Code | undefined;
}

/** Present while a compiler's output is planned: what the source says of its nodes. */
export interface SourceRows {
  readonly rows: SiteRow[];
  /** Undefined for what the compiler has added, and for what has no row in the source. */
  rowOf(node: object): SiteRow | undefined;
  /** Joins the source's row for `node` with what the output's own shape asks for. */
  adopt<Row extends SiteRow>(node: object, compiled: Row): { row: Row; index: number };
  /** The object that an assignment or a compiler's helper puts `value` on. */
  holderOf(value: Node): string | undefined;
  /** Where `value` is a static initialiser that has not been met yet, the index of its row. */
  takeStaticInitialiser(value: Node): number | undefined;
}

export const join = (prefix: string, name: string): string =>
  prefix && name ? `${prefix}.${name}` : prefix || name;

export const Reason = {
  ignored: 'it is marked indirections-ignore; remove the comment',
  inWith: 'it is inside a `with` block, where a guard could be seen; move it out',
  inspected:
    'a hoisted mock factory, an enum or a call that a compiler evaluates refers to it; move it to another file',
  noBlock:
    "it is made in a loop's head or unbraced body, a parameter list or a field initialiser; " +
    'declare it in a block',
  bareDeclaration: 'it is declared as the body of an `if` or a label; put it in a block',
  ownArguments: 'it declares its own `arguments`; rename that variable',
  computedKey: 'its computed key cannot be evaluated twice; keep the key in a constant',
  moved:
    "it has a directive such as 'use server' and is inside another function; move it to the top level",
  cached:
    "it has 'use cache', which would keep a replaced result for other tests; replace its caller",
  removed:
    'a compiler has removed it, or merged it into other code; replace its caller, or a function that it calls',
  notMapped:
    "it was not found in a compiler's output, which came without a usable source map; `npx indirections doctor` names the plugin",
  tangledParameters:
    'its parameter defaults use a name that its body or a later parameter declares; rename one',
  decoratedClass:
    'its class is decorated and has no constructor, and adding one would change the ' +
    "decorators' metadata; write the constructor out, or replace the methods",
} as const;

export class Planner {
  readonly edits: Edit[] = [];
  readonly rows: SiteRow[];
  /** For each function and class that has a row. */
  readonly rowIndexes = new Map<object, number>();
  readonly staticInitialisers: { index: number; value: Node }[] = [];
  readonly findings: Finding[] = [];
  /** Statements for the end of the file. */
  readonly lastRegistrations: Code[] = [];
  /** What an ignore mark stands before. */
  readonly ignored: Range[] = [];
  private readonly timesNamed = new Map<string, number>();
  private variables = 0;

  constructor(
    readonly text: GuardText,
    readonly facts: Facts,
    readonly source: string,
    readonly ignoredStarts: Set<number>,
    readonly file: SelectedFile,
    readonly dialect: Dialect,
    readonly walk: Walk,
    readonly sourceRows?: SourceRows,
  ) {
    this.rows = sourceRows?.rows ?? [];
  }

  /** Whether `node` is of a compiler's output, and stands for nothing in the source that has an id. */
  lacksId(node: object): boolean {
    return (
      this.sourceRows !== undefined &&
      (this.sourceRows.rowOf(node) ?? { kind: 'anonymous' }).kind === 'anonymous'
    );
  }

  /** Adds the row of a named function. Its name gets a number where it repeats. */
  addRow<Row extends SiteRow>(
    node: Finding['node'],
    place: Place,
    given: Row,
  ): { row: Row; index: number } {
    if (this.sourceRows)
      return this.sourceRows.adopt(node, { once: place.once || undefined, ...given });
    const times = (this.timesNamed.get(given.name) ?? 0) + 1;
    this.timesNamed.set(given.name, times);
    const name = times === 1 ? given.name : `${given.name}~${times}`;
    const row: Row = {
      parent: place.parent,
      once: place.once || undefined,
      ...given,
      name,
      unguarded: place.untouchable ?? this.file.deselects(name) ?? given.unguarded,
    };
    this.findings.push({ row, node });
    this.rowIndexes.set(node, this.rows.length);
    return { row, index: this.rows.push(row) - 1 };
  }

  /** A variable in which each evaluation keeps its own function, class or object. */
  homeIn(place: Place): string | undefined {
    if (place.once || !place.blockStart) return undefined;
    const name = this.text.name(`s${this.variables++}`);
    place.blockStart.variables.push(name);
    return name;
  }

  /** `place`, made untouchable where an ignore mark stands before `node`. */
  heeding({ start, end }: Range, place: Place): Place {
    if (!this.ignoredStarts.has(start)) return place;
    this.ignored.push({ start, end });
    return { ...place, untouchable: Reason.ignored };
  }

  visit(node: Node, place: Place, hint?: NameHint): void {
    this.walk.node(node, place, hint);
  }

  wrap(node: Node, code: Code): void {
    this.edits.push({ kind: 'wrap', node, code });
  }
}

export const newBlockStart = (): BlockStart => ({ variables: [], registrations: [] });

export const lacksBlock = (place: Place): string | undefined =>
  place.once || place.blockStart ? undefined : Reason.noBlock;

export function setUpOf({ variables, registrations }: BlockStart, keyword: 'var' | 'let'): Code {
  const declaration = variables.length > 0 ? [`${keyword} ${variables.join()};`] : [];
  return [...declaration, ...registrations].join('');
}
