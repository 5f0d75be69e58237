// Babel's tree, read into core's.
import type { types as t } from '@babel/core';
import { isComponentName, markBare, type Syntax } from '@indirections/core';
import {
  readBlock,
  readClass,
  readFunction,
  readKey,
  readObject,
  readPattern,
} from './read-functions';
import { readAnnotation, readType } from './read-types';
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
    number: slot.node.type === 'NumericLiteral' ? slot.node.value : undefined,
  });

/** Babel shows that parentheses end an optional chain by the type of the link after them. */
function readHead<Link extends t.Node>(link: Link, key: keyof Link, reader: Reader): Syntax.Node {
  const head = reader.read(link, key);
  if (head.kind !== 'member' && head.kind !== 'call') return head;
  const isOptional = (head.ref as Slot).node.type.startsWith('Optional');
  if (isOptional && !link.type.startsWith('Optional')) head.endsChain = true;
  return head;
}

const readMember: ReadStep<t.MemberExpression | t.OptionalMemberExpression> = (slot, reader) =>
  reader.at<Syntax.Member>(slot, {
    kind: 'member',
    object: readHead(slot.node, 'object', reader),
    key: readKey(slot.node, 'property', reader),
    optional: slot.node.optional === true,
  });

const readCall: ReadStep<t.CallExpression | t.OptionalCallExpression | t.NewExpression> = (
  slot,
  reader,
) => {
  const { node } = slot;
  const callee = readHead(node, 'callee', reader);
  const args = node.arguments.map((argument, index) =>
    argument.type === 'SpreadElement'
      ? reader.read(argument, 'argument')
      : reader.read(node.arguments, index),
  );
  return reader.at<Syntax.Call>(slot, {
    kind: 'call',
    callee,
    args,
    spread: args.filter((_, index) => node.arguments[index]!.type === 'SpreadElement'),
    isNew: node.type === 'NewExpression',
    optional: 'optional' in node && node.optional === true,
  });
};

const readTagged: ReadStep<t.TaggedTemplateExpression> = (slot, reader) =>
  reader.at<Syntax.Tagged>(slot, {
    kind: 'tagged',
    tag: readHead(slot.node, 'tag', reader),
    template: reader.read(slot.node, 'quasi'),
  });

const readElement: ReadStep<t.JSXElement> = (slot, reader) => {
  const { name } = slot.node.openingElement;
  const isValue =
    name.type === 'JSXMemberExpression' ||
    (name.type === 'JSXIdentifier' && isComponentName(name.name));
  return markBare(reader.withChildren(slot, isValue ? 'element' : 'other'));
};

const choice =
  (operator: string): ReadStep<t.Node> =>
  (slot, reader) =>
    Object.assign(reader.withChildren(slot, 'choice'), { operator });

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
  return slot.node.type === 'LogicalExpression'
    ? reader.at<Syntax.Choice>(slot, { kind: 'choice', operator: slot.node.operator, children })
    : reader.at<Syntax.Other>(slot, { kind: 'other', children });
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
  const right = reader.read(node, 'right');
  if (node.type === 'ForOfStatement') right.iteratedBy = node.await ? 'asyncLoop' : 'loop';
  const children = [head, right, reader.read(node, 'body')];
  return reader.at<Syntax.Loop>(slot, { kind: 'loop', children });
};

const readArray: ReadStep<t.ArrayExpression> = (slot, reader) => {
  const { elements } = slot.node;
  const children = elements.flatMap((item, index) =>
    item?.type === 'SpreadElement'
      ? Object.assign(reader.read(item, 'argument'), { iteratedBy: 'array' })
      : (reader.tryRead(elements, index) ?? []),
  );
  return reader.at<Syntax.Other>(slot, { kind: 'data', children });
};

const readYield: ReadStep<t.YieldExpression> = (slot, reader) => {
  const read = reader.withChildren(slot, 'other') as Syntax.Other;
  if (slot.node.delegate) read.children[0]!.iteratedBy = 'yield';
  return read;
};

const readVariables: ReadStep<t.VariableDeclaration> = (slot, reader) =>
  reader.at<Syntax.Variables>(slot, {
    kind: 'variables',
    keyword: slot.node.kind === 'await using' ? 'using' : slot.node.kind,
    declarators: slot.node.declarations.map((declarator) => ({
      target: reader.read(declarator, 'id'),
      value: reader.tryRead(declarator, 'init'),
      annotation: readAnnotation((declarator.id as t.Identifier).typeAnnotation),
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
    members: (slot.node.body ?? slot.node).members.map((member) => ({
      name: textOf(member.id),
      value: reader.tryRead(member, 'initializer'),
    })),
  });

const readAlias: ReadStep<t.TSTypeAliasDeclaration | t.TSInterfaceDeclaration | t.TypeAlias> = (
  slot,
  reader,
) => {
  const { node } = slot;
  return reader.at<Syntax.TypeAlias>(slot, {
    kind: 'alias',
    name: node.id.name,
    parameters: (node.typeParameters?.params ?? []).map((parameter) => ({
      // It is a node from Babel 8 on.
      name: typeof parameter.name === 'string' ? parameter.name : textOf(parameter.name),
      fallback: readAnnotation(parameter.default),
    })),
    type: readType(
      'right' in node ? node.right : 'typeAnnotation' in node ? node.typeAnnotation : node,
    ),
  });
};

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
  TaggedTemplateExpression: readTagged,
  JSXElement: readElement,
  JSXFragment: (slot, reader) => markBare(reader.withChildren(slot, 'other')),
  JSXAttribute: (slot, reader) => markBare(reader.withChildren(slot, 'other')),
  ConditionalExpression: choice('?'),
  SequenceExpression: choice(','),
  AwaitExpression: choice('await'),
  YieldExpression: readYield,
  ArrayExpression: readArray,
  UnaryExpression: (slot, reader) =>
    reader.withChildren(slot, slot.node.operator === 'delete' ? 'delete' : 'data'),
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
  TSInterfaceDeclaration: readAlias,
  TSDeclareFunction: leaveOut,
  TSNamespaceExportDeclaration: leaveOut,
  ExportAllDeclaration: leaveOut,
  TypeAlias: readAlias,
  OpaqueType: leaveOut,
  InterfaceDeclaration: leaveOut,
};

export function readProgram(
  file: t.File,
  path: string,
  visitorKeys: Record<string, string[]>,
  slots?: Map<t.Node, Slot>,
): Syntax.Block {
  return readBlock(slotOf(file, 'program'), new Reader(path, STEPS, visitorKeys, slots));
}
