export interface Span {
  start: number;
  end: number;
}

/**
 * A node of SWC's tree, with every field that is read here. SWC's own types describe one
 * version of the tree, and the versions that are supported differ.
 */
export interface Raw {
  type: string;
  span: Span;
  value: unknown;
  kind: string;
  operator: string;
  op: string;
  optional: boolean;
  async: boolean;
  generator: boolean;
  declare: boolean;
  isStatic: boolean;
  isAbstract: boolean;
  isConst: boolean;
  isTypeOnly: boolean;
  isExport: boolean;
  typeOnly: boolean;
  asserts: boolean;
  computed: boolean;
  name: Raw;
  extends?: Raw[];
  spread?: Span;
  body: Raw & Raw[];
  stmts: Raw[];
  expression: Raw;
  base: Raw;
  object: Raw;
  property: Raw;
  callee: Raw;
  tag: Raw;
  template: Raw;
  opening: Raw;
  arguments?: Raw[] & Raw;
  argument?: Raw;
  left: Raw;
  right: Raw;
  test: Raw;
  id: Raw;
  init?: Raw;
  identifier?: Raw;
  key: Raw;
  pat?: Raw;
  param?: Raw;
  params?: Raw[];
  thisParam?: Raw;
  function?: Raw;
  declarations?: Raw[];
  decls?: Raw[];
  declaration?: Raw;
  decl?: Raw;
  properties: Raw[];
  elements: (Raw | null)[];
  decorators?: Raw[];
  superClass?: Raw;
  superTypeParams?: Raw;
  implements?: Raw[];
  specifiers: Raw[];
  source?: Raw;
  local: Raw;
  imported?: Raw;
  orig: Raw;
  exported?: Raw;
  moduleRef: Raw;
  members: Raw[];
  typeAnnotation?: Raw;
  returnType?: Raw;
  typeName: Raw;
  typeParams?: Raw;
  typeParameters?: Raw;
  parameters: Raw[];
  types: Raw[];
  elemTypes: Raw[];
  ty: Raw;
  label?: Raw;
  literal: Raw;
  quasis: Raw[];
  cooked: string;
  raw: string;
  default?: Raw;
  typeArguments?: Raw;
}

export const textOf = (node: Raw): string => node.value as string;
