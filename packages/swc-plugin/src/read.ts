// SWC's tree, read into core's.
import { isComponentName, markBare, type Syntax } from '@indirections/core';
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
import { readAnnotation, readType } from './read-types';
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

const readParentheses: ReadStep = (node, reader) => {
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
    text: node.type === 'StringLiteral' ? textOf(node) : undefined,
  });

const readMember: ReadStep = (node, reader) =>
  reader.at<Syntax.Member>(node, {
    kind: 'member',
    object: reader.read(node.object ?? (node as { obj?: Raw }).obj),
    key: readKey(node.property, reader),
    optional: false,
  });

const readCall: ReadStep = (node, reader) => {
  const callee = reader.read(node.callee);
  const written: Raw[] = node.arguments ?? [];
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

const readTagged: ReadStep = (node, reader) =>
  reader.at<Syntax.Tagged>(node, {
    kind: 'tagged',
    tag: reader.read(node.tag),
    template: reader.read(node.template),
  });

const readElement: ReadStep = (node, reader) => {
  const { name } = node.opening;
  const isValue =
    name.type === 'JSXMemberExpression' ||
    (name.type === 'Identifier' && isComponentName(textOf(name)));
  return markBare(reader.withChildren(node, isValue ? 'element' : 'other'));
};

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
  return isLogical(node)
    ? reader.at<Syntax.Choice>(node, { kind: 'choice', operator: node.operator, children })
    : reader.at<Syntax.Other>(node, { kind: 'other', children });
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
      annotation: readAnnotation(id.typeAnnotation),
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
    members: node.members.map(({ id, init }) => ({
      name: textOf(id),
      value: reader.tryRead(init),
    })),
  });

const readAlias: ReadStep = (node, reader) =>
  reader.at<Syntax.TypeAlias>(node, {
    kind: 'alias',
    name: textOf(node.id),
    parameters: (node.typeParams?.parameters ?? []).map((parameter) => ({
      name: textOf(parameter.name),
      fallback: readAnnotation(parameter.default),
    })),
    type: readType(node.typeAnnotation ?? node),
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
  ArrayExpression: container('data'),
  UnaryExpression: (node, reader) =>
    reader.withChildren(node, node.operator === 'delete' ? 'delete' : 'data'),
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
  const blockOf = (type: string, stmts: Raw[], { start, end }: Syntax.Range): Syntax.Block => {
    const children = reader.readAll(stmts);
    return { kind: 'block', start, end, ref: { type, stmts }, directives: [], children };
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
