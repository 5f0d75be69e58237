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
  return { jsc: { transform: { ...decorators, react, useDefineForClassFields: definesFields } } };
}

/** The given options, else those in the root's .swcrc, else what its tsconfig.json implies. */
export function projectSwcOptions(root: string, given?: SwcOptions): SwcOptions {
  if (given && Object.keys(given).length > 0) return given;
  const stored = readJsonFile(join(root, '.swcrc')) as SwcOptions | SwcOptions[] | undefined;
  // SWC itself picks the entry of a list that fits the file.
  if (Array.isArray(stored)) return { swcrc: true };
  // It has been read, and in more encodings than SWC would manage.
  return stored ? { ...stored, swcrc: false } : optionsFromTsconfig(root);
}

/** Completes the project's options for one file. */
export function swcOptionsFor(
  project: SwcOptions,
  filename: string,
  root: string,
  isModule: boolean,
): SwcOptions {
  const { jsc = {}, env, module } = project;
  return {
    ...project,
    filename,
    module: { ...module, type: isModule ? 'es6' : 'commonjs' },
    jsc: {
      ...(project.swcrc !== true && { parser: parserFor(filename) }),
      ...(!env && { target: 'es2022' }),
      ...jsc,
      ...(jsc.baseUrl !== undefined && { baseUrl: resolve(root, jsc.baseUrl) }),
    },
  };
}
