// What a project tells SWC, by its .swcrc or its tsconfig.json.
import { readJsonFile, readTsconfig } from '@indirections/core';
import { join } from '@indirections/runtime/for-node';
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
