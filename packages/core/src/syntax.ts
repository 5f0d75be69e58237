// The tree that core plans on. Each plugin reads its engine's tree into this one, which keeps
// only what a decision depends on. Types, parentheses and `declare` statements are left out.

/** Offsets into the source text. */
export interface Range {
  start: number;
  end: number;
}

export interface Located extends Range {
  /** The plugin's own handle on the node, given back to it with each edit. */
  ref: unknown;
  /** Set on the operand of a `for…of`, of a spread in an array, and of `yield*`. */
  iteratedBy?: Iteration;
}

export type Iteration = 'loop' | 'asyncLoop' | 'array' | 'yield';

/** A reference. Also `this`, `super`, `import`, `import.meta` and `new.target`. */
export interface Name extends Located {
  kind: 'name';
  name: string;
}

export interface Literal extends Located {
  kind: 'literal';
  /** Present for a string. */
  text?: string;
  /** Present for a number that may have no text in the source. */
  number?: number;
}

/** What may be a link of an optional chain. */
interface Link extends Located {
  optional: boolean;
  /** It is in parentheses, so a `?.` in it cuts short nothing beyond it. */
  endsChain?: boolean;
}

export interface Member extends Link {
  kind: 'member';
  object: Node;
  key: Key;
}

/** A key as written, such as `add` or `#check`, or the expression that computes it. */
export type Key = { text: string; isPrivate?: boolean } | { expression: Node; text?: undefined };

export interface Call extends Link {
  kind: 'call';
  callee: Node;
  args: Node[];
  /** The arguments that are spread. */
  spread?: Node[];
  isNew: boolean;
}

export interface Tagged extends Located {
  kind: 'tagged';
  tag: Node;
  template: Node;
}

/** A JSX element whose tag is a value, and not a name such as `div`. */
export interface Element extends Located {
  kind: 'element';
  /** It is a child or an attribute's value, with no braces around it. */
  isBare?: boolean;
  children: Node[];
}

/** An expression that gives the value of a child: `?:`, `||`, `??`, `&&`, `,` and `await`. */
export interface Choice extends Located {
  kind: 'choice';
  operator: string;
  children: Node[];
}

/** An assignment. `++`, and the target of a `for…of`, have no value. */
export interface Assignment extends Located {
  kind: 'assignment';
  target: Node;
  value: Node | undefined;
  operator: string | undefined;
}

export interface PatternPart {
  /** Absent in an array pattern and for a rest element. */
  key?: Key;
  target: Node;
  fallback?: Node;
}

export interface Pattern extends Located {
  kind: 'pattern';
  isObject: boolean;
  parts: PatternPart[];
}

export interface Variables extends Located {
  kind: 'variables';
  keyword: 'var' | 'let' | 'const' | 'using';
  declarators: { target: Node; value: Node | undefined; annotation?: TypeShape }[];
}

export type TypeShape =
  /** Also `this`. */
  | { kind: 'keyword'; name: string }
  /** An array is `Array`, and an index signature `Record`. The name may have dots. */
  | { kind: 'reference'; name: string; args: TypeShape[] }
  | { kind: 'literal'; value: string | number | boolean | bigint }
  /** Of a tuple, only the members that are required. */
  | { kind: 'union' | 'tuple'; members: TypeShape[] }
  | { kind: 'function'; returns: TypeShape }
  | { kind: 'other' };

export interface Parameter extends PatternPart {
  target: Name | Pattern;
  isRest: boolean;
  /** A TypeScript parameter property. */
  isProperty: boolean;
  ref: unknown;
}

export interface FunctionNode extends Located {
  kind: 'function';
  form: 'declaration' | 'expression' | 'arrow' | 'method';
  name: string | undefined;
  async: boolean;
  generator: boolean;
  parameters: Parameter[];
  returnType: TypeShape | undefined;
  /** A block, or an arrow's expression. */
  body: Node;
}

/** A member of a class or an object literal. A spread has no key. */
export interface Entry extends Located {
  role: 'method' | 'get' | 'set' | 'constructor' | 'field' | 'staticBlock' | 'spread';
  key: Key | undefined;
  value: Node | undefined;
  /** A field's type. */
  annotation?: TypeShape;
  isStatic: boolean;
  /** It or one of its parameters has a decorator. */
  decorated: boolean;
}

export interface ClassNode extends Located {
  kind: 'class';
  isDeclaration: boolean;
  name: string | undefined;
  base: Node | undefined;
  decorated: boolean;
  entries: Entry[];
  /** The members of its instances that only the types have. */
  typeOnly: { key: string; isAbstractMethod: boolean }[];
}

export interface ObjectNode extends Located {
  kind: 'object';
  entries: Entry[];
}

export interface Block extends Located {
  kind: 'block';
  directives: string[];
  /** The script of a Vue or Svelte component that runs once for each instance. */
  isInstanceScript?: boolean;
  children: Node[];
}

export interface Loop extends Located {
  kind: 'loop';
  children: Node[];
}

export interface Import extends Located {
  kind: 'import';
  source: string;
  /** `imported` is `*` for a namespace and for `import x = require()`. */
  names: { local: string; imported: string }[];
}

export interface Export extends Located {
  kind: 'export';
  isDefault: boolean;
  /** The declaration, or the expression of `export default` and `export =`. */
  value: Node | undefined;
  names: { local: string; exported: string }[];
}

export interface Namespace extends Located {
  kind: 'namespace';
  name: string;
  body: Node;
}

export interface Enum extends Located {
  kind: 'enum';
  name: string;
  isConst: boolean;
  members: { name: string; value: Node | undefined }[];
}

/** Also an interface. */
export interface TypeAlias extends Located {
  kind: 'alias';
  name: string;
  parameters: { name: string; fallback: TypeShape | undefined }[];
  type: TypeShape;
}

/** `data` is an array literal or a unary expression but `delete`; `case` holds a list of statements. */
export interface Other extends Located {
  kind: 'other' | 'data' | 'delete' | 'return' | 'with' | 'case' | 'catch';
  children: Node[];
}

export type Node =
  | Name
  | Literal
  | Member
  | Call
  | Tagged
  | Element
  | Choice
  | Assignment
  | Pattern
  | Variables
  | FunctionNode
  | ClassNode
  | ObjectNode
  | Block
  | Loop
  | Import
  | Export
  | Namespace
  | Enum
  | TypeAlias
  | Other;
