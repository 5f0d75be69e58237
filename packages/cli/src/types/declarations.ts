import type { Finding, Syntax } from '@indirections/core';
import {
  annotationOf,
  type Raw,
  type RawFunction,
  type RawOf,
} from '@indirections/swc-plugin/internal';
import type { Surveyed } from '../survey';
import { TypeNames } from './names';

export const HEADER = '// Written by `indirections types`. Run it again when functions change.';

const HELPERS = `  /** The function at \`Path\` in \`Root\`, where there is one, and \`Written\` otherwise. */
  type At<Root, Path, Written> = Path extends [infer Key extends keyof Root, ...infer Rest]
    ? At<Root[Key], Rest, Written>
    : [Path, Root] extends [[], ((...args: any) => any) | (abstract new (...args: any) => any)]
      ? Root
      : Written;
  /** A constant may be given another value than the one it was declared with. */
  type Widened<T> = T extends number ? number : T extends string ? string : T extends boolean ? boolean : T;`;

function parameterList(fn: Syntax.FunctionNode, names: TypeNames): string {
  const lastRequired = fn.parameters.findLastIndex(
    ({ fallback, isRest, target }) =>
      !fallback &&
      !isRest &&
      !(target.ref as RawOf<'Identifier' | 'ObjectPattern' | 'ArrayPattern'>).optional,
  );
  const parameters = fn.parameters.map(({ target, isRest, ref }, position) => {
    const name = target.kind === 'name' ? target.name : `arg${position}`;
    const annotation = annotationOf(ref as Raw) ?? annotationOf(target.ref as Raw);
    if (isRest) return `...${name}: ${annotation ? names.write(annotation) : 'any[]'}`;
    return `${name}${position > lastRequired ? '?' : ''}: ${names.write(annotation)}`;
  });
  return parameters.join(', ');
}

/** The type that the function's own annotations give. */
function writtenType({ node, row }: Finding, names: TypeNames, isTyped: boolean): string {
  const fn = 'kind' in node && node.kind === 'function' ? node : undefined;
  if (row.kind === 'static') return '() => void';
  const parameters = fn && isTyped ? parameterList(fn, names) : '...args: any[]';
  if (row.kind === 'constructor' || !fn) return `new (${parameters}) => any`;
  const { returnType, typeAnnotation } = fn.ref as RawFunction;
  return `(${parameters}) => ${isTyped ? names.write(returnType ?? typeAnnotation) : 'any'}`;
}

/** The way to the function through the module's exports, which also gives inferred types. */
function exportPath({ node, row }: Finding, { plan, source }: Surveyed): string[] | undefined {
  const [first, ...rest] = row.name.split('.');
  const exported = first === 'default' ? first : plan.exportedAs.get(first!);
  // An argument, as in `debounce(() => …)`, need not have the type of what it is stored as.
  const isArgument =
    !row.key && /[(,]\s*$/.test(source.slice(Math.max(0, node.start - 40), node.start));
  if (
    exported === undefined ||
    row.parent !== undefined ||
    row.access ||
    row.kind === 'static' ||
    isArgument
  )
    return undefined;
  const last = rest.pop();
  if (last === undefined || row.kind === 'constructor') return [exported, ...rest];
  return [exported, ...rest, ...(row.instance ? ['prototype'] : []), row.key ?? last];
}

function declareFile(file: Surveyed, outFolder: string): { ids: string[]; values: string[] } {
  const { path, plan } = file;
  const names = new TypeNames(file, outFolder);
  const isTyped = /\.[cm]?tsx?$/.test(path) && file.reader !== undefined;
  const entry = (name: string, type: string): string =>
    `    ${JSON.stringify(`${path}:${name}`)}: ${type};`;
  const guarded = plan.findings.filter(({ row }) => row.unguarded === undefined);
  const ids = guarded.map((finding) => {
    const written = writtenType(finding, names, isTyped);
    const way = isTyped ? exportPath(finding, file) : undefined;
    return entry(
      finding.row.name,
      way ? `At<typeof ${names.module}, ${JSON.stringify(way)}, ${written}>` : written,
    );
  });
  const functions = new Set(guarded.map(({ row }) => row.name));
  const values = plan.bindings.flatMap((row) => {
    const name = row.name || 'default';
    const exported = isTyped ? row.exported : undefined;
    if (exported !== undefined)
      return entry(name, `Widened<(typeof ${names.module})[${JSON.stringify(exported)}]>`);
    return functions.has(name) ? [] : entry(name, 'any');
  });
  return { ids, values };
}

export function declarations(
  files: Surveyed[],
  outFolder: string,
): { text: string; count: number } {
  const declared = files.map((file) => declareFile(file, outFolder));
  const ids = declared.flatMap((file) => file.ids);
  const values = declared.flatMap((file) => file.values);
  const lines = [
    ...[HEADER, '/* eslint-disable */', 'declare namespace Indirections {', HELPERS],
    ...['  interface Ids {', ...ids, '  }'],
    ...['  interface Values {', ...values, '  }', '}', ''],
  ];
  return { text: lines.join('\n'), count: ids.length };
}
