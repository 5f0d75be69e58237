import { join, resolve } from 'node:path';
import { readJsonFile, readTsconfig } from '@indirections/core';
import { parserFor } from '@indirections/swc-plugin/internal';
import type { Options as SwcOptions } from '@swc/core';

/** What a project without SWC options means, going by its tsconfig.json. */
function optionsFromTsconfig(root: string): SwcOptions {
  const ts = readTsconfig(join(root, 'tsconfig.json'))?.compilerOptions ?? {};
  const definesFields =
    ts.useDefineForClassFields ?? !/^es(\d|201\d|202[01])$/i.test(ts.target ?? '');
  const decorators = ts.experimentalDecorators
    ? { legacyDecorator: true, decoratorMetadata: ts.emitDecoratorMetadata === true }
    : { decoratorVersion: '2022-03' as const };
  const react =
    ts.jsx === 'react'
      ? { pragma: ts.jsxFactory, pragmaFrag: ts.jsxFragmentFactory }
      : { runtime: 'automatic' as const, importSource: ts.jsxImportSource };
  const verbatimModuleSyntax = ts.verbatimModuleSyntax ?? ts.preserveValueImports;
  const transform = {
    ...decorators,
    react,
    useDefineForClassFields: definesFields,
    verbatimModuleSyntax,
  };
  return { jsc: { transform } };
}

/** Alternatives, of which the first that fits a file counts. */
export type ProjectOptions = (SwcOptions & {
  test?: string | string[];
  exclude?: string | string[];
})[];

/** The given options, else those in the root's .swcrc, else what its tsconfig.json implies. */
export function projectSwcOptions(root: string, given?: SwcOptions): ProjectOptions {
  if (given && Object.keys(given).length > 0) return [{ ...given, test: '', exclude: [] }];
  const stored = (readJsonFile(join(root, '.swcrc')) ?? []) as ProjectOptions;
  // It has been read, and in more encodings than SWC would manage.
  return [...[stored].flat(), optionsFromTsconfig(root)].map((each) => ({ ...each, swcrc: false }));
}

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
