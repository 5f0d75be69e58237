// Reads what has parameters or members: patterns, functions, classes and object literals.
import type { Syntax } from '@indirections/core';
import { textIn, type Raw, type RawFunction, type RawKey, type RawOf } from './raw';
import { readAnnotation } from './read-types';
import type { Reader } from './reader';

export function readKey(key: RawKey, reader: Reader): Syntax.Key {
  switch (key.type) {
    case 'Computed': {
      const expression = reader.read(key.expression);
      const text = expression.kind === 'literal' ? expression.text : undefined;
      return text === undefined ? { expression } : { text };
    }
    case 'PrivateName':
      return { text: `#${(key.id ?? key).value}`, isPrivate: true };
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
      return { target: reader.read(node.argument) };
    case 'KeyValuePatternProperty':
      return { key: readKey(node.key, reader), ...readPart(node.value, reader) };
    case 'AssignmentPatternProperty': {
      const fallback = reader.tryRead(node.value);
      return { key: readKey(node.key, reader), target: reader.read(node.key), fallback };
    }
    default:
      return { target: reader.read(node) };
  }
}

export function readPattern(
  node: RawOf<'ObjectPattern' | 'ArrayPattern'>,
  reader: Reader,
): Syntax.Pattern {
  const parts = (node.type === 'ObjectPattern' ? node.properties : node.elements).flatMap((part) =>
    part ? readPart(part, reader) : [],
  );
  return reader.at(node, { kind: 'pattern', isObject: node.type === 'ObjectPattern', parts });
}

export type RawBlock = RawOf<
  'BlockStatement' | 'FunctionBody' | 'TsModuleBlock' | 'Program' | 'Script'
>;

export const statementsOf = (block: RawBlock): Raw[] =>
  block.type === 'TsModuleBlock' ? block.body : block.stmts;

export function readBlock(node: RawBlock, reader: Reader): Syntax.Block {
  const statements = statementsOf(node);
  reader.noteOpenEnds(statements);
  return reader.at(node, {
    kind: 'block',
    directives: directivesOf(statements),
    children: reader.readAll(statements),
  });
}

export function directivesOf(statements: Raw[]): string[] {
  const directives: string[] = [];
  for (const node of statements) {
    if (node.type !== 'ExpressionStatement' || node.expression.type !== 'StringLiteral') break;
    directives.push(node.expression.value);
  }
  return directives;
}

/** A setter's parameter is `param` in some versions. */
export const parametersOf = (fn: RawFunction): Raw[] => fn.params ?? (fn.param ? [fn.param] : []);

const patternOf = (node: Raw): Raw =>
  node.type === 'Parameter' ? node.pat : node.type === 'TsParameterProperty' ? node.param : node;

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
  node: RawFunction,
  reader: Reader,
  form: Syntax.FunctionNode['form'],
): Syntax.FunctionNode | undefined {
  if (!node.body) return undefined;
  const returnType = node.returnType ?? node.typeAnnotation;
  return reader.at<Syntax.FunctionNode>(node, {
    kind: 'function',
    form,
    name: node.identifier?.value,
    async: node.async === true,
    generator: node.generator === true,
    parameters: parametersOf(node)
      .filter((parameter) => textIn(patternOf(parameter)) !== 'this')
      .map((parameter) => readParameter(parameter, reader)),
    returnType: readAnnotation(returnType),
    body: reader.read(node.body),
  });
}

const METHOD_ROLES = {
  Constructor: 'constructor',
  MethodProperty: 'method',
  GetterProperty: 'get',
  SetterProperty: 'set',
  method: 'method',
  getter: 'get',
  setter: 'set',
} as const;

const isDecorated = (node: object): boolean =>
  ((node as Pick<RawFunction, 'decorators'>).decorators?.length ?? 0) > 0;

type RawEntry = Partial<Pick<RawFunction, 'span'>> & { key?: RawKey; isStatic?: boolean };
type EntryParts = Pick<Syntax.Entry, 'role' | 'value' | 'annotation'> & { decorated?: boolean };

/** Some entries have no span, and take that of their key. */
function entryOf(
  node: RawEntry,
  reader: Reader,
  { role, value, annotation, decorated = false }: EntryParts,
): Syntax.Entry {
  const { span, key, isStatic = false } = node;
  return reader.at<Syntax.Entry>(span ? (node as Raw) : key!, {
    role,
    key: key && readKey(key, reader),
    value,
    annotation,
    isStatic,
    decorated,
  });
}

function readMethod(
  node: RawEntry,
  fn: RawFunction,
  role: Syntax.Entry['role'],
  reader: Reader,
): Syntax.Entry | undefined {
  const value = readFunction(fn, reader, 'method');
  return (
    value &&
    entryOf(node, reader, {
      role,
      value,
      decorated: isDecorated(fn) || parametersOf(fn).some(isDecorated),
    })
  );
}

function readEntry(node: Raw, reader: Reader): Syntax.Entry | undefined {
  if (node.declare) return undefined;
  switch (node.type) {
    case 'ClassMethod':
    case 'PrivateMethod':
      return readMethod(node, node.function, METHOD_ROLES[node.kind], reader);
    case 'Constructor':
    case 'MethodProperty':
    case 'GetterProperty':
    case 'SetterProperty':
      return readMethod(node, node.function ?? node, METHOD_ROLES[node.type], reader);
    case 'ClassProperty':
    case 'PrivateProperty':
    case 'AutoAccessor':
    case 'KeyValueProperty':
      return entryOf(node, reader, {
        role: 'field',
        value: reader.tryRead(node.value),
        annotation: readAnnotation(node.typeAnnotation),
        decorated: isDecorated(node),
      });
    case 'Identifier':
      return entryOf({ key: node }, reader, { role: 'field', value: reader.read(node) });
    case 'StaticBlock':
      return entryOf(node, reader, { role: 'staticBlock', value: reader.read(node.body) });
    case 'SpreadElement':
      return entryOf({ span: node.arguments.span }, reader, {
        role: 'spread',
        value: reader.read(node.arguments),
      });
    default:
      return undefined;
  }
}

export function readObject(node: RawOf<'ObjectExpression'>, reader: Reader): Syntax.ObjectNode {
  const entries = node.properties.flatMap((entry) => readEntry(entry, reader) ?? []);
  return reader.at(node, { kind: 'object', entries });
}

function readTypeOnly(node: Raw): Syntax.ClassNode['typeOnly'] {
  const isMethod = node.type === 'ClassMethod' && !node.function.body;
  if (!isMethod && !(node.type === 'ClassProperty' && node.declare)) return [];
  if (node.isStatic || (node.key.type !== 'Identifier' && node.key.type !== 'StringLiteral'))
    return [];
  const isAbstractMethod = isMethod && node.isAbstract === true && node.kind === 'method';
  return [{ key: node.key.value, isAbstractMethod }];
}

export function readClass(
  node: RawOf<'ClassDeclaration' | 'ClassExpression'>,
  reader: Reader,
  isDeclaration: boolean,
): Syntax.ClassNode {
  reader.noteOpenEnds(node.body);
  const read = reader.at<Syntax.ClassNode>(node, {
    kind: 'class',
    isDeclaration,
    name: node.identifier?.value,
    base: reader.tryRead(node.superClass),
    decorated: isDecorated(node),
    entries: node.body.flatMap((entry) => readEntry(entry, reader) ?? []),
    typeOnly: node.body.flatMap(readTypeOnly),
  });
  if (read.decorated) read.start = Math.min(read.start, reader.start(node.decorators![0]!));
  return read;
}
