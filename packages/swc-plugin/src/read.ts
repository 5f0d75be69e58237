// SWC's tree, read into core's.
import { isComponentName, markBare, type Syntax } from '@indirections/core';
import type { Parsed } from './parse';
import { annotationOf, importedName, type Raw, type RawOf } from './raw';
import {
  directivesOf,
  readBlock,
  readClass,
  readFunction,
  readKey,
  readObject,
  readPattern,
} from './read-functions';
import { readAnnotation, readType } from './read-types';
import { Reader, type ReadStep, type Steps } from './reader';

const named =
  (name: string): ReadStep =>
  (node, reader) =>
    reader.at<Syntax.Name>(node, { kind: 'name', name });

const container =
  (kind: Parameters<Reader['withChildren']>[1]): ReadStep =>
  (node, reader) =>
    reader.withChildren(node, kind);

const leaveOut: ReadStep = () => undefined;
const unwrap = (node: { expression: Raw }, reader: Reader): Syntax.Node =>
  reader.read(node.expression);

const readParentheses: ReadStep<'ParenthesisExpression'> = (node, reader) => {
  const inner = reader.read(node.expression);
  if (inner.kind === 'member' || inner.kind === 'call') inner.endsChain = true;
  return inner;
};

const choice =
  (operator: string): ReadStep =>
  (node, reader) =>
    Object.assign(reader.withChildren(node, 'choice'), { operator });

const readLiteral: ReadStep = (node, reader) =>
  reader.at<Syntax.Literal>(node, {
    kind: 'literal',
    text: node.type === 'StringLiteral' ? node.value : undefined,
  });

const readMember: ReadStep<'MemberExpression' | 'SuperPropExpression'> = (node, reader) =>
  reader.at<Syntax.Member>(node, {
    kind: 'member',
    object: reader.read(node.type === 'MemberExpression' ? node.object : node.obj),
    key: readKey(node.property, reader),
    optional: false,
  });

const readCall: ReadStep<'CallExpression' | 'NewExpression'> = (node, reader) => {
  const callee = reader.read(node.callee);
  const written = node.arguments ?? [];
  const args = written.map((argument) => reader.read(argument.expression));
  return reader.at<Syntax.Call>(node, {
    kind: 'call',
    callee,
    args,
    spread: args.filter((_, index) => written[index]!.spread),
    isNew: node.type === 'NewExpression',
    optional: false,
  });
};

const readTagged: ReadStep<'TaggedTemplateExpression'> = (node, reader) =>
  reader.at<Syntax.Tagged>(node, {
    kind: 'tagged',
    tag: reader.read(node.tag),
    template: reader.read(node.template),
  });

const readElement: ReadStep<'JSXElement'> = (node, reader) => {
  const { name } = node.opening;
  const isValue =
    name.type === 'JSXMemberExpression' ||
    (name.type === 'Identifier' && isComponentName(name.value));
  return markBare(reader.withChildren(node, isValue ? 'element' : 'other'));
};

const readOptionalLink: ReadStep<'OptionalChainingExpression'> = (node, reader) => {
  const link = reader.read(node.base) as Syntax.Member | Syntax.Call;
  link.optional = node.optional;
  return link;
};

const isLogical = (node: RawOf<'BinaryExpression'>): boolean =>
  ['||', '&&', '??'].includes(node.operator);

/** A long `a + b + c + …` is one level deep here, where it is many for SWC. */
const readBinary: ReadStep<'BinaryExpression'> = (node, reader) => {
  const operands: Raw[] = [];
  let left: Raw = node;
  for (; left.type === node.type && isLogical(left) === isLogical(node); left = left.left) {
    operands.push(left.right);
  }
  const children = reader.readAll([left, ...operands.reverse()]);
  return isLogical(node)
    ? reader.at<Syntax.Choice>(node, { kind: 'choice', operator: node.operator, children })
    : reader.at<Syntax.Other>(node, { kind: 'other', children });
};

const assignmentTo = (node: Raw, target: Raw, reader: Reader, value?: Raw): Syntax.Assignment =>
  reader.at(node, {
    kind: 'assignment',
    target: reader.read(target),
    value: reader.tryRead(value),
    operator: 'operator' in node ? node.operator : undefined,
  });

const readForEach: ReadStep<'ForInStatement' | 'ForOfStatement'> = (node, reader) => {
  const { left } = node;
  const head = left.type.endsWith('Declaration')
    ? reader.read(left)
    : assignmentTo(left, left, reader);
  const right = reader.read(node.right);
  if (node.type === 'ForOfStatement') right.iteratedBy = node.await ? 'asyncLoop' : 'loop';
  const children = [head, right, ...reader.readAll([node.body])];
  return reader.at<Syntax.Loop>(node, { kind: 'loop', children });
};

const readArray: ReadStep<'ArrayExpression'> = (node, reader) => {
  const children = node.elements.flatMap((item) => {
    const read = item && reader.read(item.expression);
    if (item?.spread) read!.iteratedBy = 'array';
    return read ?? [];
  });
  return reader.at<Syntax.Other>(node, { kind: 'data', children });
};

const readYield: ReadStep<'YieldExpression'> = (node, reader) => {
  const read = reader.withChildren(node, 'other') as Syntax.Other;
  if (node.delegate) read.children[0]!.iteratedBy = 'yield';
  return read;
};

const readVariables: ReadStep<'VariableDeclaration' | 'UsingDeclaration'> = (node, reader) =>
  reader.at<Syntax.Variables>(node, {
    kind: 'variables',
    keyword: node.type === 'UsingDeclaration' ? 'using' : node.kind,
    declarators: (node.type === 'UsingDeclaration' ? node.decls : node.declarations).map(
      ({ id, init }) => ({
        target: reader.read(id),
        value: reader.tryRead(init),
        annotation: readAnnotation(annotationOf(id)),
      }),
    ),
  });

const readImport: ReadStep<'ImportDeclaration'> = (node, reader) =>
  reader.at<Syntax.Import>(node, {
    kind: 'import',
    source: node.source.value,
    names: node.specifiers
      .filter(({ isTypeOnly }) => !isTypeOnly && !node.typeOnly)
      .map((specifier) => ({ local: specifier.local.value, imported: importedName(specifier) })),
  });

const readImportEquals: ReadStep<'TsImportEqualsDeclaration'> = (node, reader) =>
  node.isTypeOnly || !node.moduleRef.expression
    ? undefined
    : reader.at<Syntax.Import>(node, {
        kind: 'import',
        source: node.moduleRef.expression.value,
        names: [{ local: node.id.value, imported: '*' }],
      });

function exportOf(node: Raw, reader: Reader, value: Syntax.Node | undefined): Syntax.Export {
  const specifiers =
    node.type === 'ExportNamedDeclaration' && !node.source && !node.typeOnly ? node.specifiers : [];
  const read = reader.at<Syntax.Export>(node, {
    kind: 'export',
    isDefault: node.type.startsWith('ExportDefault'),
    value,
    names: specifiers.map(({ orig, exported }) => ({
      local: orig.value,
      exported: (exported ?? orig).value,
    })),
  });
  // Decorators may stand before the `export`.
  read.start = Math.min(read.start, value?.start ?? Infinity);
  return read;
}

const readExportedValue: ReadStep<'ExportDefaultExpression' | 'TsExportAssignment'> = (
  node,
  reader,
) => exportOf(node, reader, reader.tryRead(node.expression));

const readDefaultDeclaration: ReadStep<'ExportDefaultDeclaration'> = (node, reader) => {
  const declaration = node.decl;
  if (declaration.type === 'TsInterfaceDeclaration') return undefined;
  const isClass = declaration.type === 'ClassExpression';
  const value = isClass
    ? readClass(declaration, reader, true)
    : readFunction(declaration, reader, 'declaration');
  return exportOf(node, reader, value);
};

const readNamespace: ReadStep<'TsModuleDeclaration' | 'TsNamespaceDeclaration'> = (node, reader) =>
  node.body &&
  reader.at<Syntax.Namespace>(node, {
    kind: 'namespace',
    name: node.id.value,
    body: reader.read(node.body),
  });

const readEnum: ReadStep<'TsEnumDeclaration'> = (node, reader) =>
  reader.at<Syntax.Enum>(node, {
    kind: 'enum',
    name: node.id.value,
    isConst: node.isConst,
    members: node.members.map(({ id, init }) => ({
      name: id.value,
      value: reader.tryRead(init),
    })),
  });

const readAlias: ReadStep<'TsTypeAliasDeclaration' | 'TsInterfaceDeclaration'> = (node, reader) =>
  reader.at<Syntax.TypeAlias>(node, {
    kind: 'alias',
    name: node.id.value,
    parameters: (node.typeParams?.parameters ?? []).map((parameter) => ({
      name: parameter.name.value,
      fallback: readAnnotation(parameter.default),
    })),
    type: readType(node.type === 'TsTypeAliasDeclaration' ? node.typeAnnotation : node),
  });

const readCase: ReadStep<'SwitchCase'> = (node, reader) => {
  reader.noteOpenEnds(node.consequent);
  return reader.withChildren(node, 'case');
};

const STEPS: Steps = {
  Identifier: (node, reader) => reader.at<Syntax.Name>(node, { kind: 'name', name: node.value }),
  ThisExpression: named('this'),
  Super: named('super'),
  Import: named('import'),
  MetaProperty: (node, reader) => named(node.kind)(node, reader),
  StringLiteral: readLiteral,
  NumericLiteral: readLiteral,
  BooleanLiteral: readLiteral,
  NullLiteral: readLiteral,
  BigIntLiteral: readLiteral,
  RegExpLiteral: readLiteral,
  TemplateElement: readLiteral,
  JSXText: readLiteral,
  ParenthesisExpression: readParentheses,
  TsAsExpression: unwrap,
  TsSatisfiesExpression: unwrap,
  TsNonNullExpression: unwrap,
  TsTypeAssertion: unwrap,
  TsConstAssertion: unwrap,
  TsInstantiation: unwrap,
  MemberExpression: readMember,
  SuperPropExpression: readMember,
  CallExpression: readCall,
  NewExpression: readCall,
  OptionalChainingExpression: readOptionalLink,
  BinaryExpression: readBinary,
  TaggedTemplateExpression: readTagged,
  JSXElement: readElement,
  JSXFragment: (node, reader) => markBare(reader.withChildren(node, 'other')),
  JSXAttribute: (node, reader) => markBare(reader.withChildren(node, 'other')),
  ConditionalExpression: choice('?'),
  SequenceExpression: choice(','),
  AwaitExpression: choice('await'),
  YieldExpression: readYield,
  ArrayExpression: readArray,
  UnaryExpression: (node, reader) =>
    reader.withChildren(node, node.operator === 'delete' ? 'delete' : 'data'),
  AssignmentExpression: (node, reader) => assignmentTo(node, node.left, reader, node.right),
  UpdateExpression: (node, reader) => assignmentTo(node, node.argument, reader),
  ObjectPattern: readPattern,
  ArrayPattern: readPattern,
  ObjectExpression: readObject,
  FunctionDeclaration: (node, reader) => readFunction(node, reader, 'declaration'),
  FunctionExpression: (node, reader) => readFunction(node, reader, 'expression'),
  ArrowFunctionExpression: (node, reader) => readFunction(node, reader, 'arrow'),
  ClassDeclaration: (node, reader) => readClass(node, reader, true),
  ClassExpression: (node, reader) => readClass(node, reader, false),
  BlockStatement: readBlock,
  FunctionBody: readBlock,
  TsModuleBlock: readBlock,
  ExpressionStatement: (node, reader) =>
    reader.at<Syntax.Other>(node, { kind: 'other', children: [reader.read(node.expression)] }),
  VariableDeclaration: readVariables,
  UsingDeclaration: readVariables,
  ReturnStatement: container('return'),
  ForStatement: container('loop'),
  WhileStatement: container('loop'),
  DoWhileStatement: container('loop'),
  ForInStatement: readForEach,
  ForOfStatement: readForEach,
  SwitchCase: readCase,
  CatchClause: container('catch'),
  WithStatement: container('with'),
  ImportDeclaration: readImport,
  TsImportEqualsDeclaration: readImportEquals,
  ExportDeclaration: (node, reader) => exportOf(node, reader, reader.tryRead(node.declaration)),
  ExportNamedDeclaration: (node, reader) => exportOf(node, reader, undefined),
  ExportDefaultExpression: readExportedValue,
  TsExportAssignment: readExportedValue,
  ExportDefaultDeclaration: readDefaultDeclaration,
  TsModuleDeclaration: readNamespace,
  TsNamespaceDeclaration: readNamespace,
  TsEnumDeclaration: readEnum,
  TsTypeAliasDeclaration: readAlias,
  TsInterfaceDeclaration: readAlias,
  TsNamespaceExportDeclaration: leaveOut,
  ExportAllDeclaration: leaveOut,
};

export function readProgram(
  parsed: Parsed,
  path: string,
): { program: Syntax.Block; reader: Reader } {
  const reader = new Reader(parsed, path, STEPS);
  const { statements, source, instanceScript } = parsed;
  reader.noteOpenEnds(statements);
  const blockOf = (
    type: 'Program' | 'Script',
    stmts: Raw[],
    { start, end }: Syntax.Range,
  ): Syntax.Block => {
    const children = reader.readAll(stmts);
    return {
      kind: 'block',
      start,
      end,
      ref: { type, stmts },
      directives: directivesOf(stmts),
      children,
    };
  };
  const isInInstance = (node: Raw): boolean =>
    !!instanceScript &&
    reader.start(node) > instanceScript.start &&
    reader.start(node) < instanceScript.end;
  const own = instanceScript ? statements.filter((node) => !isInInstance(node)) : statements;
  const program = blockOf('Program', own, { start: 0, end: source.length });
  if (instanceScript) {
    const script = blockOf('Script', statements.filter(isInInstance), instanceScript);
    program.children.push({ ...script, isInstanceScript: true });
  }
  return { program, reader };
}
