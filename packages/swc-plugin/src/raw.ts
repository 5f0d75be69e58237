// SWC's tree, as far as it is read here. SWC's own types describe one version of it, and the versions
// that are supported differ: a field that only some of them have is optional.

export interface Span {
  start: number;
  end: number;
}

/** A node that is read by its type alone, or only for its children. */
type Bare<Type extends string> = Record<Type, object>;

type Identifier = RawOf<'Identifier'>;
type Text = RawOf<'Identifier' | 'StringLiteral'>;
type Annotation = RawOf<'TsTypeAnnotation'>;
type TypeParameters = RawOf<'TsTypeParameterDeclaration'>;
type TypeArguments = RawOf<'TsTypeParameterInstantiation'>;

interface Wrapper {
  expression: Raw;
}

/** An argument or an array's item. It is no node itself. */
interface Item extends Wrapper {
  spread?: Span;
}

interface Typed {
  optional?: boolean;
  typeAnnotation?: Annotation;
}

interface Decorated {
  decorators?: Raw[];
}

/** Inside a method it has a span, and no type. */
export interface RawFunction extends Decorated {
  span: Span;
  identifier?: Identifier;
  params?: Raw[];
  /** A setter's, in some versions. */
  param?: Raw;
  /** An overload signature has none. */
  body?: Raw;
  async?: boolean;
  generator?: boolean;
  typeParameters?: TypeParameters;
  returnType?: Annotation;
  /** A getter's return type, in some versions. */
  typeAnnotation?: Annotation;
}

interface Class extends Decorated {
  identifier?: Identifier;
  body: Raw[];
  superClass?: Raw;
  typeParams?: TypeParameters;
  superTypeParams?: TypeArguments;
  implements?: Raw[];
}

interface Member extends Decorated {
  key: RawKey;
  isStatic?: boolean;
}

type Field = Member & { value?: Raw; typeAnnotation?: Annotation };
type Method = Member & {
  kind: 'method' | 'getter' | 'setter';
  function: RawFunction;
  isAbstract?: boolean;
};
type InlineMethod = Member & RawFunction & { function?: RawFunction };

interface Expressions
  extends
    Bare<
      'ThisExpression' | 'Super' | 'Import' | 'NullLiteral' | 'RegExpLiteral' | 'SequenceExpression'
    >,
    Bare<'JSXText' | 'JSXFragment' | 'JSXAttribute' | 'JSXMemberExpression'>,
    Record<
      'ParenthesisExpression' | 'TsAsExpression' | 'TsSatisfiesExpression' | 'TsNonNullExpression',
      Wrapper
    >,
    Record<'TsTypeAssertion' | 'TsConstAssertion' | 'TsInstantiation' | 'Computed', Wrapper>,
    Record<'FunctionExpression' | 'ArrowFunctionExpression', RawFunction>,
    Record<'CallExpression' | 'NewExpression', { callee: Raw; arguments?: Item[] }>,
    Record<
      'BinaryExpression' | 'AssignmentExpression',
      { operator: string; left: Raw; right: Raw }
    >,
    Record<'UnaryExpression' | 'UpdateExpression', { operator: string; argument: Raw }> {
  Identifier: Typed & { value: string };
  PrivateName: { value: string; id?: Identifier };
  MetaProperty: { kind: 'new.target' | 'import.meta' };
  StringLiteral: { value: string };
  NumericLiteral: { value: number };
  BooleanLiteral: { value: boolean };
  BigIntLiteral: { raw: string };
  TemplateLiteral: { quasis: RawOf<'TemplateElement'>[] };
  TemplateElement: { cooked: string };
  TaggedTemplateExpression: { tag: Raw; template: Raw };
  MemberExpression: { object: Raw; property: RawKey };
  SuperPropExpression: { obj: Raw; property: RawKey };
  OptionalChainingExpression: { base: Raw; optional: boolean };
  ConditionalExpression: { consequent: Raw; alternate: Raw };
  AwaitExpression: { argument: Raw };
  YieldExpression: { delegate: boolean };
  ArrayExpression: { elements: (Item | null)[] };
  ObjectExpression: { properties: Raw[] };
  ClassExpression: Class;
  JSXElement: { opening: { name: Raw } };
}

interface Members
  extends
    Record<'ClassProperty' | 'PrivateProperty' | 'AutoAccessor' | 'KeyValueProperty', Field>,
    Record<'ClassMethod' | 'PrivateMethod', Method>,
    Record<'Constructor' | 'MethodProperty' | 'GetterProperty' | 'SetterProperty', InlineMethod> {
  StaticBlock: { body: Raw };
  SpreadElement: { arguments: Raw };
}

interface Patterns {
  Parameter: Decorated & { pat: Raw };
  TsParameterProperty: Decorated & { param: Raw };
  ObjectPattern: Typed & { properties: Raw[] };
  ArrayPattern: Typed & { elements: (Raw | null)[] };
  AssignmentPattern: { left: Raw; right: Raw };
  RestElement: Typed & { argument: Raw };
  KeyValuePatternProperty: { key: RawKey; value: Raw };
  AssignmentPatternProperty: { key: Identifier; value?: Raw };
}

interface Statements
  extends
    Bare<
      | 'EmptyStatement'
      | 'ForStatement'
      | 'WhileStatement'
      | 'DoWhileStatement'
      | 'CatchClause'
      | 'WithStatement'
    >,
    Record<'BlockStatement' | 'FunctionBody' | 'Program' | 'Script', { stmts: Raw[] }>,
    Record<
      'ForInStatement' | 'ForOfStatement',
      { left: Raw; right: Raw; body: Raw; await?: unknown }
    >,
    Record<'TsModuleDeclaration' | 'TsNamespaceDeclaration', { id: Text; body?: Raw }> {
  ExpressionStatement: Wrapper;
  ReturnStatement: { argument?: Raw };
  SwitchCase: { consequent: Raw[] };
  VariableDeclaration: {
    kind: 'var' | 'let' | 'const';
    declarations: RawOf<'VariableDeclarator'>[];
  };
  UsingDeclaration: { decls: RawOf<'VariableDeclarator'>[] };
  VariableDeclarator: { id: Raw; init?: Raw };
  FunctionDeclaration: RawFunction;
  ClassDeclaration: Class;
  TsModuleBlock: { body: Raw[] };
  TsEnumDeclaration: { id: Identifier; isConst: boolean; members: { id: Text; init?: Raw }[] };
}

interface Imported {
  local: Identifier;
  isTypeOnly?: boolean;
}

interface Modules
  extends
    Bare<'TsNamespaceExportDeclaration' | 'ExportAllDeclaration'>,
    Record<'ImportDefaultSpecifier' | 'ImportNamespaceSpecifier', Imported>,
    Record<'ExportDefaultExpression' | 'TsExportAssignment', Wrapper> {
  ImportDeclaration: { source: Text; typeOnly: boolean; specifiers: RawSpecifier[] };
  ImportSpecifier: Imported & { imported?: Text };
  TsImportEqualsDeclaration: {
    id: Identifier;
    isTypeOnly: boolean;
    moduleRef: { expression?: Text };
  };
  ExportDeclaration: { declaration: Raw };
  /** Its specifiers have this shape where it has no `source`. */
  ExportNamedDeclaration: {
    source?: Text;
    typeOnly: boolean;
    specifiers: { orig: Text; exported?: Text }[];
  };
  ExportDefaultDeclaration: {
    decl: RawOf<'ClassExpression' | 'FunctionExpression' | 'TsInterfaceDeclaration'>;
  };
}

interface Types
  extends
    Bare<
      | 'TsThisType'
      | 'TsArrayType'
      | 'TsMappedType'
      | 'TsIndexSignature'
      | 'TsOptionalType'
      | 'TsRestType'
    >,
    Record<'TsTypeAnnotation' | 'TsParenthesizedType' | 'TsFunctionType', { typeAnnotation: Raw }> {
  TsTypeAliasDeclaration: { id: Identifier; typeParams?: TypeParameters; typeAnnotation: Raw };
  TsInterfaceDeclaration: {
    id: Identifier;
    typeParams?: TypeParameters;
    extends: { expression: Raw; typeArguments?: TypeArguments }[];
    body: RawOf<'TsInterfaceBody'>;
  };
  TsInterfaceBody: { body: Raw[] };
  TsTypeParameterDeclaration: { parameters: RawOf<'TsTypeParameter'>[] };
  TsTypeParameter: { name: Identifier; default?: Raw };
  TsTypeParameterInstantiation: { params: Raw[] };
  TsTypeReference: {
    typeName: RawOf<'Identifier' | 'TsQualifiedName'>;
    typeParams?: TypeArguments;
  };
  TsQualifiedName: { left: RawOf<'Identifier' | 'TsQualifiedName'>; right: Identifier };
  TsKeywordType: { kind: string };
  TsTypeOperator: { op: string; typeAnnotation: Raw };
  TsTypePredicate: { asserts: boolean };
  TsUnionType: { types: Raw[] };
  TsTupleType: { elemTypes: { ty: Raw; label?: RawOf<'Identifier' | 'RestElement'> }[] };
  TsLiteralType: {
    literal: RawOf<`${'String' | 'Numeric' | 'Boolean' | 'BigInt' | 'Template'}Literal`>;
  };
  TsTypeLiteral: { members: Raw[] };
  TsCallSignatureDeclaration: { typeAnnotation?: Annotation };
}

interface Fields extends Expressions, Members, Patterns, Statements, Modules, Types {}

export type RawType = keyof Fields;

/** The nodes of these types, as a union that narrows by `type`. */
export type RawOf<Type extends RawType> = Type extends unknown
  ? { type: Type; span: Span; declare?: boolean } & Fields[Type]
  : never;

export type Raw = RawOf<RawType>;
export type RawKey = RawOf<
  'Identifier' | 'PrivateName' | 'Computed' | `${'String' | 'Numeric' | 'BigInt'}Literal`
>;
export type RawSpecifier = RawOf<`Import${'' | 'Default' | 'Namespace'}Specifier`>;

export const isOfType = <Type extends RawType>(
  node: Raw | undefined,
  ...types: Type[]
): node is Extract<Raw, { type: Type }> => types.includes(node?.type as Type);

/** The name of an identifier, or the text of a string. */
export const textIn = (node: Raw | undefined): string | undefined =>
  node?.type === 'Identifier' || node?.type === 'StringLiteral' ? node.value : undefined;

/** That of a name or a pattern. */
export const annotationOf = (node: object): Annotation | undefined =>
  (node as Typed).typeAnnotation;

/** `*` for a namespace. */
export function importedName(specifier: RawSpecifier): string {
  if (specifier.type === 'ImportSpecifier') return (specifier.imported ?? specifier.local).value;
  return specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
}
