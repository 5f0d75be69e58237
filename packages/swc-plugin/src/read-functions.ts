// Reads what has parameters or members: patterns, functions, classes and object literals.
import type { Syntax } from '@indirections/core';
import { textOf, type Raw } from './raw';
import { readAnnotation } from './read-types';
import type { Reader } from './reader';

export function readKey(key: Raw, reader: Reader): Syntax.Key {
  switch (key.type) {
    case 'Computed': {
      const expression = reader.read(key.expression);
      const text = expression.kind === 'literal' ? expression.text : undefined;
      return text === undefined ? { expression } : { text };
    }
    case 'PrivateName':
      return { text: `#${textOf(key.id ?? key)}`, isPrivate: true };
    case 'BigIntLiteral': {
      const digits = reader.parsed.source.slice(reader.start(key), reader.end(key) - 1);
      return { text: String(BigInt(digits.replaceAll('_', ''))) };
    }
    default:
      return { text: String(key.value) };
  }
}

function readPart(node: Raw, reader: Reader): Syntax.PatternPart {
  switch (node.type) {
    case 'AssignmentPattern':
      return { target: reader.read(node.left), fallback: reader.read(node.right) };
    case 'RestElement':
      return { target: reader.read(node.argument!) };
    case 'KeyValuePatternProperty':
      return { key: readKey(node.key, reader), ...readPart(node.value as Raw, reader) };
    case 'AssignmentPatternProperty': {
      const fallback = reader.tryRead(node.value as Raw | undefined);
      return { key: readKey(node.key, reader), target: reader.read(node.key), fallback };
    }
    default:
      return { target: reader.read(node) };
  }
}

export function readPattern(node: Raw, reader: Reader): Syntax.Pattern {
  const parts = (node.properties ?? node.elements).flatMap((part) =>
    part ? readPart(part, reader) : [],
  );
  return reader.at(node, { kind: 'pattern', isObject: node.type === 'ObjectPattern', parts });
}

export function readBlock(node: Raw, reader: Reader, statements = node.stmts): Syntax.Block {
  reader.noteOpenEnds(statements);
  const directives = directivesOf(statements).map(({ expression }) => textOf(expression));
  return reader.at(node, { kind: 'block', directives, children: reader.readAll(statements) });
}

export function directivesOf(statements: Raw[]): Raw[] {
  const firstOther = statements.findIndex(
    ({ type, expression }) => type !== 'ExpressionStatement' || expression.type !== 'StringLiteral',
  );
  return firstOther < 0 ? statements : statements.slice(0, firstOther);
}

/** A setter's parameter is `param` in some versions. */
export const parametersOf = (fn: Raw): Raw[] => fn.params ?? (fn.param ? [fn.param] : []);

const patternOf = (parameter: Raw): Raw => parameter.pat ?? parameter.param ?? parameter;

function readParameter(node: Raw, reader: Reader): Syntax.Parameter {
  const pattern = patternOf(node);
  const { target, fallback } = readPart(pattern, reader);
  return {
    target: target as Syntax.Name | Syntax.Pattern,
    fallback,
    isRest: pattern.type === 'RestElement',
    isProperty: node.type === 'TsParameterProperty',
    ref: pattern,
  };
}

/** An overload signature has no body, and is left out. */
export function readFunction(
  node: Raw,
  reader: Reader,
  form: Syntax.FunctionNode['form'],
): Syntax.FunctionNode | undefined {
  if (!node.body) return undefined;
  const returnType = node.returnType ?? node.typeAnnotation;
  return reader.at<Syntax.FunctionNode>(node, {
    kind: 'function',
    form,
    name: node.identifier ? textOf(node.identifier) : undefined,
    async: node.async === true,
    generator: node.generator === true,
    parameters: parametersOf(node)
      .filter((parameter) => patternOf(parameter).value !== 'this')
      .map((parameter) => readParameter(parameter, reader)),
    returnType: readAnnotation(returnType),
    body: reader.read(node.body),
  });
}

const ROLES: Partial<Record<string, Syntax.Entry['role']>> = {
  Constructor: 'constructor',
  ClassMethod: 'method',
  PrivateMethod: 'method',
  MethodProperty: 'method',
  GetterProperty: 'get',
  SetterProperty: 'set',
  getter: 'get',
  setter: 'set',
  ClassProperty: 'field',
  PrivateProperty: 'field',
  AutoAccessor: 'field',
  KeyValueProperty: 'field',
  Identifier: 'field',
  StaticBlock: 'staticBlock',
  SpreadElement: 'spread',
};

const isDecorated = (node: Raw): boolean => (node.decorators?.length ?? 0) > 0;

function readEntry(node: Raw, reader: Reader): Syntax.Entry[] {
  const role = ROLES[node.kind] ?? ROLES[node.type];
  if (!role || node.declare) return [];
  const fn = node.function ?? node;
  const key = node.type === 'Identifier' ? node : node.key;
  let value: Syntax.Node | undefined;
  if (role === 'staticBlock') value = reader.read(node.body);
  else if (role === 'spread') value = reader.read(node.arguments!);
  else if (role === 'field') value = reader.tryRead(key === node ? node : (node.value as Raw));
  else if (!(value = readFunction(fn, reader, 'method'))) return [];
  const entry = reader.at<Syntax.Entry>(node.span ? node : (key ?? node.arguments), {
    role,
    key: key && readKey(key, reader),
    value,
    annotation: role === 'field' ? readAnnotation(node.typeAnnotation) : undefined,
    isStatic: node.isStatic === true,
    decorated: isDecorated(fn) || parametersOf(fn).some(isDecorated),
  });
  return [entry];
}

export function readObject(node: Raw, reader: Reader): Syntax.ObjectNode {
  const entries = node.properties.flatMap((entry) => readEntry(entry, reader));
  return reader.at(node, { kind: 'object', entries });
}

export function readClass(node: Raw, reader: Reader, isDeclaration: boolean): Syntax.ClassNode {
  reader.noteOpenEnds(node.body);
  const read = reader.at<Syntax.ClassNode>(node, {
    kind: 'class',
    isDeclaration,
    name: node.identifier ? textOf(node.identifier) : undefined,
    base: reader.tryRead(node.superClass),
    decorated: isDecorated(node),
    entries: node.body.flatMap((entry) => readEntry(entry, reader)),
  });
  if (read.decorated) read.start = Math.min(read.start, reader.start(node.decorators![0]!));
  return read;
}
