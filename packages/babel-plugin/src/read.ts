// Babel's tree, read into core's.
import type { types as t } from '@babel/core';
import type { Syntax } from '@indirections/core';
import {
  readBlock,
  readClass,
  readFunction,
  readKey,
  readObject,
  readPattern,
} from './read-functions';
import { readType } from './read-types';
import { Reader, slotOf, type ReadStep, type Slot, type Steps } from './reader';

const nameAt = (slot: Slot, reader: Reader, name: string): Syntax.Name =>
  reader.at(slot, { kind: 'name', name });

const named =
  (name: string): ReadStep<t.Node> =>
  (slot, reader) =>
    nameAt(slot, reader, name);

const container =
  (kind: Parameters<Reader['withChildren']>[1]): ReadStep<t.Node> =>
  (slot, reader) =>
    reader.withChildren(slot, kind);

const leaveOut: ReadStep<t.Node> = () => undefined;

const unwrap: ReadStep<t.Node & { expression: t.Node }> = ({ node }, reader) =>
  reader.read(node, 'expression');

const readLiteral: ReadStep<t.Node> = (slot, reader) =>
  reader.at<Syntax.Literal>(slot, {
    kind: 'literal',
    text: slot.node.type === 'StringLiteral' ? slot.node.value : undefined,
  });

const readMember: ReadStep<t.MemberExpression | t.OptionalMemberExpression> = (slot, reader) =>
  reader.at<Syntax.Member>(slot, {
    kind: 'member',
    object: reader.read(slot.node, 'object'),
    key: readKey(slot.node, 'property', reader),
    optional: slot.node.optional === true,
  });

const readCall: ReadStep<t.CallExpression | t.OptionalCallExpression | t.NewExpression> = (
  slot,
  reader,
) => {
  const { node } = slot;
  return reader.at<Syntax.Call>(slot, {
    kind: 'call',
    callee: reader.read(node, 'callee'),
    args: node.arguments.map((argument, index) =>
      argument.type === 'SpreadElement'
        ? reader.read(argument, 'argument')
        : reader.read(node.arguments, index),
    ),
    isNew: node.type === 'NewExpression',
    optional: 'optional' in node && node.optional === true,
  });
};

const readDynamicImport: ReadStep<t.ImportExpression> = (slot, reader) =>
  reader.at<Syntax.Call>(slot, {
    kind: 'call',
    callee: nameAt(slot, reader, 'import'),
    args: [reader.read(slot.node, 'source')],
    isNew: false,
    optional: false,
  });

/** A long `a + b + c + …` is one level deep here, where it is many for Babel. */
const readBinary: ReadStep<t.Binary> = (slot, reader) => {
  const links = [slot.node];
  while (links.at(-1)!.left.type === slot.node.type) links.push(links.at(-1)!.left as t.Binary);
  links.reverse();
  const children = [
    reader.read(links[0]!, 'left'),
    ...links.map((link) => reader.read(link, 'right')),
  ];
  const kind = slot.node.type === 'LogicalExpression' ? 'choice' : 'other';
  return reader.at<Syntax.Other>(slot, { kind: kind as 'other', children });
};

const assignment = (
  slot: Slot,
  reader: Reader,
  target: Syntax.Node,
  value?: Syntax.Node,
): Syntax.Assignment =>
  reader.at(slot, {
    kind: 'assignment',
    target,
    value,
    operator: 'operator' in slot.node ? slot.node.operator : undefined,
  });

const readForEach: ReadStep<t.ForXStatement> = (slot, reader) => {
  const { node } = slot;
  const left = reader.read(node, 'left');
  const head = left.kind === 'variables' ? left : assignment(slotOf(node, 'left'), reader, left);
  const children = [head, reader.read(node, 'right'), reader.read(node, 'body')];
  return reader.at<Syntax.Loop>(slot, { kind: 'loop', children });
};

const readVariables: ReadStep<t.VariableDeclaration> = (slot, reader) =>
  reader.at<Syntax.Variables>(slot, {
    kind: 'variables',
    keyword: slot.node.kind === 'await using' ? 'using' : slot.node.kind,
    declarators: slot.node.declarations.map((declarator) => ({
      target: reader.read(declarator, 'id'),
      value: reader.tryRead(declarator, 'init'),
    })),
  });

const textOf = (node: t.Identifier | t.StringLiteral): string =>
  'name' in node ? node.name : node.value;

const isValueImport = (node: t.Node): boolean =>
  !('importKind' in node && node.importKind?.startsWith('type'));

const readImport: ReadStep<t.ImportDeclaration> = (slot, reader) =>
  reader.at<Syntax.Import>(slot, {
    kind: 'import',
    source: slot.node.source.value,
    names: slot.node.specifiers
      .filter((specifier) => isValueImport(specifier) && isValueImport(slot.node))
      .map((specifier) => ({
        local: specifier.local.name,
        imported:
          specifier.type === 'ImportSpecifier'
            ? textOf(specifier.imported)
            : specifier.type === 'ImportDefaultSpecifier'
              ? 'default'
              : '*',
      })),
  });

const readImportEquals: ReadStep<t.TSImportEqualsDeclaration> = (slot, reader) => {
  const { id, moduleReference } = slot.node;
  if (!isValueImport(slot.node) || moduleReference.type !== 'TSExternalModuleReference')
    return undefined;
  const names = [{ local: id.name, imported: '*' }];
  return reader.at<Syntax.Import>(slot, {
    kind: 'import',
    source: moduleReference.expression.value,
    names,
  });
};

const readExport: ReadStep<
  t.ExportNamedDeclaration | t.ExportDefaultDeclaration | t.TSExportAssignment
> = (slot, reader) => {
  const { node } = slot;
  const isOwnList =
    node.type === 'ExportNamedDeclaration' && !node.source && node.exportKind !== 'type';
  return reader.at<Syntax.Export>(slot, {
    kind: 'export',
    isDefault: node.type === 'ExportDefaultDeclaration',
    value:
      node.type === 'TSExportAssignment'
        ? reader.read(node, 'expression')
        : reader.tryRead(node, 'declaration'),
    names: (isOwnList ? (node.specifiers as t.ExportSpecifier[]) : []).map(
      ({ local, exported }) => ({
        local: local.name,
        exported: textOf(exported),
      }),
    ),
  });
};

/** Babel 8 gives `namespace a.b` one qualified name, where Babel 7 nests two declarations. */
const namespaceName = (id: t.Node): string =>
  id.type === 'TSQualifiedName'
    ? `${namespaceName(id.left)}.${id.right.name}`
    : textOf(id as t.Identifier);

const readNamespace: ReadStep<t.TSModuleDeclaration> = (slot, reader) => {
  const body = reader.tryRead(slot.node, 'body');
  return (
    body &&
    reader.at<Syntax.Namespace>(slot, {
      kind: 'namespace',
      name: namespaceName(slot.node.id),
      body,
    })
  );
};

const readEnum: ReadStep<t.TSEnumDeclaration> = (slot, reader) =>
  reader.at<Syntax.Enum>(slot, {
    kind: 'enum',
    name: slot.node.id.name,
    isConst: slot.node.const === true,
    children: (slot.node.body ?? slot.node).members.flatMap(
      (member) => reader.tryRead(member, 'initializer') ?? [],
    ),
  });

const readAlias: ReadStep<t.TSTypeAliasDeclaration> = (slot, reader) =>
  reader.at<Syntax.TypeAlias>(slot, {
    kind: 'alias',
    name: slot.node.id.name,
    type: readType(slot.node.typeAnnotation),
  });

const STEPS: Steps = {
  Identifier: (slot, reader) => nameAt(slot, reader, slot.node.name),
  JSXIdentifier: (slot, reader) => nameAt(slot, reader, slot.node.name),
  MetaProperty: (slot, reader) =>
    nameAt(slot, reader, `${slot.node.meta.name}.${slot.node.property.name}`),
  ThisExpression: named('this'),
  Super: named('super'),
  Import: named('import'),
  ImportExpression: readDynamicImport,
  StringLiteral: readLiteral,
  NumericLiteral: readLiteral,
  BooleanLiteral: readLiteral,
  NullLiteral: readLiteral,
  BigIntLiteral: readLiteral,
  RegExpLiteral: readLiteral,
  TemplateElement: readLiteral,
  JSXText: readLiteral,
  PrivateName: readLiteral,
  ParenthesizedExpression: unwrap,
  TSAsExpression: unwrap,
  TSSatisfiesExpression: unwrap,
  TSNonNullExpression: unwrap,
  TSTypeAssertion: unwrap,
  TSInstantiationExpression: unwrap,
  TypeCastExpression: unwrap,
  MemberExpression: readMember,
  OptionalMemberExpression: readMember,
  CallExpression: readCall,
  OptionalCallExpression: readCall,
  NewExpression: readCall,
  BinaryExpression: readBinary,
  LogicalExpression: readBinary,
  ConditionalExpression: container('choice'),
  SequenceExpression: container('choice'),
  AwaitExpression: container('choice'),
  ArrayExpression: container('data'),
  UnaryExpression: container('data'),
  AssignmentExpression: (slot, reader) =>
    assignment(slot, reader, reader.read(slot.node, 'left'), reader.read(slot.node, 'right')),
  UpdateExpression: (slot, reader) => assignment(slot, reader, reader.read(slot.node, 'argument')),
  ObjectPattern: readPattern,
  ArrayPattern: readPattern,
  ObjectExpression: readObject,
  FunctionDeclaration: (slot, reader) => readFunction(slot, reader, 'declaration'),
  FunctionExpression: (slot, reader) => readFunction(slot, reader, 'expression'),
  ArrowFunctionExpression: (slot, reader) => readFunction(slot, reader, 'arrow'),
  ClassDeclaration: readClass,
  ClassExpression: readClass,
  BlockStatement: readBlock,
  TSModuleBlock: readBlock,
  VariableDeclaration: readVariables,
  ReturnStatement: container('return'),
  ForStatement: container('loop'),
  WhileStatement: container('loop'),
  DoWhileStatement: container('loop'),
  ForInStatement: readForEach,
  ForOfStatement: readForEach,
  SwitchCase: container('case'),
  CatchClause: container('catch'),
  WithStatement: container('with'),
  ImportDeclaration: readImport,
  TSImportEqualsDeclaration: readImportEquals,
  ExportNamedDeclaration: readExport,
  ExportDefaultDeclaration: readExport,
  TSExportAssignment: readExport,
  TSModuleDeclaration: readNamespace,
  TSEnumDeclaration: readEnum,
  TSTypeAliasDeclaration: readAlias,
  TSInterfaceDeclaration: leaveOut,
  TSDeclareFunction: leaveOut,
  TSNamespaceExportDeclaration: leaveOut,
  ExportAllDeclaration: leaveOut,
  TypeAlias: leaveOut,
  OpaqueType: leaveOut,
  InterfaceDeclaration: leaveOut,
};

export const readProgram = (
  file: t.File,
  path: string,
  visitorKeys: Record<string, string[]>,
): Syntax.Block => readBlock(slotOf(file, 'program'), new Reader(path, STEPS, visitorKeys));
