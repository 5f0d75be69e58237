import { resolve } from '@indirections/runtime/for-node';
import { parserFor } from '@indirections/swc-plugin/internal';
import type { Options as SwcOptions } from '@swc/core';
import type { ProjectOptions } from './project-options';

/** Node gives such a file no strict mode, and its exports as `this`. */
export const isScript = (source: string): boolean =>
  !/(?:^|[;}/])\s*(?:import\s*[\w${*"'.]|export\b)/m.test(source);

function commonJsOptions(filename: string, source: string): SwcOptions {
  const isCjs = filename.endsWith('.cjs');
  const module = { type: 'commonjs', ...(isCjs && { ignoreDynamic: true }) } as const;
  if (!/\.c?jsx?$/.test(filename)) return { module };
  // In what SWC takes for a script, it leaves `import()` alone too.
  return !isCjs && /\bimport\s*\(/.test(source) && isScript(source)
    ? { module: { ...module, strictMode: false, allowTopLevelThis: true } }
    : { module, isModule: source.includes('import.meta') || 'unknown' };
}

/** Completes the project's options for one file. */
export function swcOptionsFor(
  alternatives: ProjectOptions,
  { filename, source, isModule }: { filename: string; source: string; isModule: boolean },
  root: string,
): SwcOptions {
  const matches = (patterns: string | string[]): boolean =>
    [patterns].flat().some((pattern) => new RegExp(pattern).test(filename));
  const project = alternatives.find(
    ({ test = '', exclude = [] }) => matches(test) && !matches(exclude),
  )!;
  const { jsc = {}, env } = project;
  const format: SwcOptions = isModule
    ? { module: { type: 'es6' } }
    : commonJsOptions(filename, source);
  return {
    ...format,
    ...project,
    test: undefined,
    exclude: undefined,
    filename,
    module: { ...project.module, ...format.module! },
    jsc: {
      parser: parserFor(filename),
      ...(!env && { target: 'es2022' }),
      ...jsc,
      experimental: { keepImportAttributes: true, ...jsc.experimental },
      ...(jsc.baseUrl !== undefined && { baseUrl: resolve(root, jsc.baseUrl) }),
    },
  };
}
