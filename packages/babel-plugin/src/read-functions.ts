// Reads what has parameters or members: patterns, functions, classes and object literals.
import type { types as t } from '@babel/core';
import type { Syntax } from '@indirections/core';
import { readAnnotation } from './read-types';
import { slotOf, type Reader, type Slot } from './reader';

export function readKey<Field extends string>(
  holder: Record<Field, t.Node> & { computed?: boolean | null },
  field: Field,
  reader: Reader,
): Syntax.Key {
  const key: t.Node = holder[field];
  if (holder.computed) {
    const expression = reader.read(holder, field);
    const text = expression.kind === 'literal' ? expression.text : undefined;
    return text === undefined ? { expression } : { text };
  }
  if (key.type === 'PrivateName') return { text: `#${key.id.name}`, isPrivate: true };
  if (key.type === 'BigIntLiteral') return { text: String(BigInt(key.value)) };
  return { text: key.type === 'Identifier' ? key.name : String((key as t.StringLiteral).value) };
}

function readPart({ node, holder, key }: Slot, reader: Reader): Syntax.PatternPart {
  switch (node.type) {
    case 'AssignmentPattern':
      return { target: reader.read(node, 'left'), fallback: reader.read(node, 'right') };
    case 'RestElement':
      return { target: reader.read(node, 'argument') };
    case 'ObjectProperty':
      return { key: readKey(node, 'key', reader), ...readPart(slotOf(node, 'value'), reader) };
    default:
      return { target: reader.read(holder, key as never) };
  }
}

export function readPattern(
  slot: Slot<t.ObjectPattern | t.ArrayPattern>,
  reader: Reader,
): Syntax.Pattern {
  const list: (t.Node | null)[] =
    slot.node.type === 'ObjectPattern' ? slot.node.properties : slot.node.elements;
  const parts = list.flatMap((part, index) => (part ? readPart(slotOf(list, index), reader) : []));
  return reader.at(slot, { kind: 'pattern', isObject: slot.node.type === 'ObjectPattern', parts });
}

export function readBlock(
  slot: Slot<t.BlockStatement | t.Program | t.StaticBlock | t.TSModuleBlock>,
  reader: Reader,
): Syntax.Block {
  const { node } = slot;
  const directives = 'directives' in node ? node.directives.map(({ value }) => value.value) : [];
  return reader.at(slot, { kind: 'block', directives, children: reader.readAll(node.body) });
}

function readParameter(given: Slot, reader: Reader): Syntax.Parameter[] {
  const isProperty = given.node.type === 'TSParameterProperty';
  const slot = isProperty ? slotOf(given.node as t.TSParameterProperty, 'parameter') : given;
  const { target, fallback } = readPart(slot, reader);
  if (target.kind === 'name' && target.name === 'this') return [];
  const isRest = slot.node.type === 'RestElement';
  return [{ target: target as Syntax.Name, fallback, isRest, isProperty, ref: slot }];
}

export function readFunction(
  slot: Slot<t.Function>,
  reader: Reader,
  form: Syntax.FunctionNode['form'],
): Syntax.FunctionNode {
  const { node } = slot;
  return reader.at(slot, {
    kind: 'function',
    form,
    name: 'id' in node ? node.id?.name : undefined,
    async: node.async === true,
    generator: node.generator === true,
    parameters: node.params.flatMap((_, index) =>
      readParameter(slotOf(node.params, index), reader),
    ),
    returnType: readAnnotation(node.returnType),
    body: reader.read(node, 'body'),
  });
}

const isDecorated = (node: t.Node): boolean =>
  'decorators' in node && (node.decorators?.length ?? 0) > 0;

function readRole(slot: Slot, reader: Reader): Pick<Syntax.Entry, 'role' | 'value'> | undefined {
  const { node } = slot;
  switch (node.type) {
    case 'ClassMethod':
    case 'ClassPrivateMethod':
    case 'ObjectMethod':
      return { role: node.kind, value: readFunction({ ...slot, node }, reader, 'method') };
    case 'ClassProperty':
    case 'ClassPrivateProperty':
    case 'ClassAccessorProperty':
    case 'ObjectProperty':
      if ('declare' in node && node.declare) return undefined;
      return { role: 'field', value: reader.tryRead(node, 'value') };
    case 'StaticBlock':
      return { role: 'staticBlock', value: readBlock({ ...slot, node }, reader) };
    case 'SpreadElement':
      return { role: 'spread', value: reader.read(node, 'argument') };
    default:
      return undefined;
  }
}

function readEntries(list: t.Node[], reader: Reader): Syntax.Entry[] {
  return list.flatMap((node, index) => {
    const slot = slotOf(list, index);
    const read = readRole(slot, reader);
    if (!read) return [];
    return reader.at<Syntax.Entry>(slot, {
      role: read.role,
      value: read.value,
      annotation: 'typeAnnotation' in node ? readAnnotation(node.typeAnnotation) : undefined,
      key: 'key' in node ? readKey(node as t.ObjectProperty, 'key', reader) : undefined,
      isStatic: 'static' in node && node.static === true,
      decorated:
        isDecorated(node) || ('params' in node && (node.params as t.Node[]).some(isDecorated)),
    });
  });
}

export const readObject = (slot: Slot<t.ObjectExpression>, reader: Reader): Syntax.ObjectNode =>
  reader.at(slot, { kind: 'object', entries: readEntries(slot.node.properties, reader) });

function readTypeOnly(node: t.ClassBody['body'][number]): Syntax.ClassNode['typeOnly'] {
  const isMethod = node.type === 'TSDeclareMethod';
  if (!isMethod && !(node.type === 'ClassProperty' && node.declare)) return [];
  if (node.static || node.computed) return [];
  const key =
    node.key.type === 'Identifier' ? node.key.name : String((node.key as t.StringLiteral).value);
  return [{ key, isAbstractMethod: isMethod && node.abstract === true && node.kind === 'method' }];
}

export function readClass(slot: Slot<t.Class>, reader: Reader): Syntax.ClassNode {
  const { node } = slot;
  return reader.at(slot, {
    kind: 'class',
    isDeclaration: node.type === 'ClassDeclaration',
    name: node.id?.name,
    base: reader.tryRead(node, 'superClass'),
    decorated: isDecorated(node),
    entries: readEntries(node.body.body, reader),
    typeOnly: node.body.body.flatMap(readTypeOnly),
  });
}
