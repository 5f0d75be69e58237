// SWC's tree, read into core's.
import type { Syntax } from '@indirections/core';
import type { Parsed } from './parse';
import { textOf, type Raw } from './raw';
import {
  readBlock,
  readClass,
  readFunction,
  readKey,
  readObject,
  readPattern,
} from './read-functions';
import { readType } from './read-types';
import { Reader, type ReadStep } from './reader';

const named =
  (name?: string): ReadStep =>
  (node, reader) =>
    reader.at<Syntax.Name>(node, { kind: 'name', name: name ?? textOf(node) });

const container =
  (kind: Parameters<Reader['withChildren']>[1]): ReadStep =>
  (node, reader) =>
    reader.withChildren(node, kind);

const leaveOut: ReadStep = () => undefined;
const unwrap: ReadStep = (node, reader) => reader.read(node.expression);

const readLiteral: ReadStep = (node, reader) =>
  reader.at<Syntax.Literal>(node, {
    kind: 'literal',
    text: node.type === 'StringLiteral' ? textOf(node) : undefined,
  });

const readMember: ReadStep = (node, reader) =>
  reader.at<Syntax.Member>(node, {
    kind: 'member',
    object: reader.read(node.object ?? (node as { obj?: Raw }).obj),
    key: readKey(node.property, reader),
    optional: false,
  });

const readCall: ReadStep = (node, reader) =>
  reader.at<Syntax.Call>(node, {
    kind: 'call',
    callee: reader.read(node.callee),
    args: (node.arguments ?? []).map((argument) => reader.read(argument.expression)),
    isNew: node.type === 'NewExpression',
    optional: false,
  });

const readOptionalLink: ReadStep = (node, reader) => {
  const link = reader.read(node.base) as Syntax.Member | Syntax.Call;
  link.optional = node.optional;
  return link;
};

const isLogical = (node: Raw): boolean => ['||', '&&', '??'].includes(node.operator);

/** A long `a + b + c + …` is one level deep here, where it is many for SWC. */
const readBinary: ReadStep = (node, reader) => {
  const operands: Raw[] = [];
  let left = node;
  for (; left.type === node.type && isLogical(left) === isLogical(node); left = left.left) {
    operands.push(left.right);
  }
  const children = reader.readAll([left, ...operands.reverse()]);
  return reader.at<Syntax.Other>(node, {
    kind: (isLogical(node) ? 'choice' : 'other') as 'other',
    children,
  });
};

const assignmentTo = (node: Raw, target: Raw, reader: Reader, value?: Raw): Syntax.Assignment =>
  reader.at(node, {
    kind: 'assignment',
    target: reader.read(target),
    value: reader.tryRead(value),
    operator: node.operator,
  });

const readForEach: ReadStep = (node, reader) => {
  const { left } = node;
  const head = left.type.endsWith('Declaration')
    ? reader.read(left)
    : assignmentTo(left, left, reader);
  const children = [head, ...reader.readAll([node.right, node.body])];
  return reader.at<Syntax.Loop>(node, { kind: 'loop', children });
};

const readVariables: ReadStep = (node, reader) =>
  reader.at<Syntax.Variables>(node, {
    kind: 'variables',
    keyword: node.decls ? 'using' : (node.kind as 'var'),
    declarators: (node.decls ?? node.declarations!).map(({ id, init }) => ({
      target: reader.read(id),
      value: reader.tryRead(init),
    })),
  });

const readImport: ReadStep = (node, reader) =>
  reader.at<Syntax.Import>(node, {
    kind: 'import',
    source: textOf(node.source!),
    names: node.specifiers
      .filter(({ isTypeOnly }) => !isTypeOnly && !node.typeOnly)
      .map(({ type, local, imported }) => ({
        local: textOf(local),
        imported:
          type === 'ImportSpecifier'
            ? textOf(imported ?? local)
            : type === 'ImportDefaultSpecifier'
              ? 'default'
              : '*',
      })),
  });

const readImportEquals: ReadStep = (node, reader) =>
  node.isTypeOnly || !node.moduleRef.expression
    ? undefined
    : reader.at<Syntax.Import>(node, {
        kind: 'import',
        source: textOf(node.moduleRef.expression),
        names: [{ local: textOf(node.id), imported: '*' }],
      });

function exportOf(node: Raw, reader: Reader, value: Syntax.Node | undefined): Syntax.Export {
  const specifiers = node.source || node.typeOnly ? [] : (node.specifiers ?? []);
  const read = reader.at<Syntax.Export>(node, {
    kind: 'export',
    isDefault: node.type.startsWith('ExportDefault'),
    value,
    names: specifiers.map(({ orig, exported }) => ({
      local: textOf(orig),
      exported: textOf(exported ?? orig),
    })),
  });
  // Decorators may stand before the `export`.
  read.start = Math.min(read.start, value?.start ?? Infinity);
  return read;
}

const readExport: ReadStep = (node, reader) =>
  exportOf(node, reader, reader.tryRead(node.declaration ?? node.expression));

const readDefaultDeclaration: ReadStep = (node, reader) => {
  const declaration = node.decl!;
  if (declaration.type === 'TsInterfaceDeclaration') return undefined;
  const isClass = declaration.type === 'ClassExpression';
  const value = isClass
    ? readClass(declaration, reader, true)
    : readFunction(declaration, reader, 'declaration');
  return exportOf(node, reader, value);
};

const readNamespace: ReadStep = (node, reader) =>
  node.body &&
  reader.at<Syntax.Namespace>(node, {
    kind: 'namespace',
    name: textOf(node.id),
    body: reader.read(node.body),
  });

const readEnum: ReadStep = (node, reader) =>
  reader.at<Syntax.Enum>(node, {
    kind: 'enum',
    name: textOf(node.id),
    isConst: node.isConst,
    children: reader.readAll(node.members.map(({ init }) => init)),
  });

const readAlias: ReadStep = (node, reader) =>
  reader.at<Syntax.TypeAlias>(node, {
    kind: 'alias',
    name: textOf(node.id),
    type: readType(node.typeAnnotation!),
  });

const readCase: ReadStep = (node, reader) => {
  reader.noteOpenEnds((node as unknown as { consequent: Raw[] }).consequent);
  return reader.withChildren(node, 'case');
};

const STEPS: Record<string, ReadStep> = {
  Identifier: named(),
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
  ParenthesisExpression: unwrap,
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
  ConditionalExpression: container('choice'),
  SequenceExpression: container('choice'),
  AwaitExpression: container('choice'),
  ArrayExpression: container('data'),
  UnaryExpression: container('data'),
  AssignmentExpression: (node, reader) => assignmentTo(node, node.left, reader, node.right),
  UpdateExpression: (node, reader) => assignmentTo(node, node.argument!, reader),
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
  TsModuleBlock: (node, reader) => readBlock(node, reader, node.body),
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
  ExportDeclaration: readExport,
  ExportNamedDeclaration: readExport,
  ExportDefaultExpression: readExport,
  TsExportAssignment: readExport,
  ExportDefaultDeclaration: readDefaultDeclaration,
  TsModuleDeclaration: readNamespace,
  TsNamespaceDeclaration: readNamespace,
  TsEnumDeclaration: readEnum,
  TsTypeAliasDeclaration: readAlias,
  TsInterfaceDeclaration: leaveOut,
  TsNamespaceExportDeclaration: leaveOut,
  ExportAllDeclaration: leaveOut,
};

export function readProgram(
  parsed: Parsed,
  path: string,
): { program: Syntax.Block; reader: Reader } {
  const reader = new Reader(parsed, path, STEPS);
  const { statements, source } = parsed;
  reader.noteOpenEnds(statements);
  const ref = { type: 'Program', stmts: statements };
  const children = reader.readAll(statements);
  const program: Syntax.Block = {
    kind: 'block',
    start: 0,
    end: source.length,
    ref,
    directives: [],
    children,
  };
  return { program, reader };
}
