// What Node makes of a file, going by its name.
import { readJsonFile } from '@indirections/core';
import { dirname, join } from '@indirections/runtime/for-node';

/** Node cannot run these without stripping or compiling. */
export const NEEDS_COMPILING = /\.(?:[cm]?ts|[jt]sx)$/;

/** It looks back from the word, which is far quicker than trying each line. */
export const hasModuleSyntax = (source: string): boolean =>
  /port(?:(?<=^[ \t\ufeff]*import)\s*[\w${*"']|(?<=^[ \t\ufeff]*export)\b)/m.test(source);

export const typeScriptMode = (process.features as { typescript?: 'strip' | 'transform' | false })
  .typescript;

export const mayBeStripped = (filename: string): boolean =>
  Boolean(typeScriptMode) &&
  /\.[cm]?ts$/.test(filename) &&
  !/[\\/]node_modules[\\/]/.test(filename);

const typesByFolder = new Map<string, unknown>();

function packageType(folder: string): unknown {
  if (!typesByFolder.has(folder)) {
    const manifest = readJsonFile(join(folder, 'package.json')) as { type?: unknown } | undefined;
    const isLast = manifest !== undefined || dirname(folder) === folder;
    typesByFolder.set(folder, isLast ? manifest?.type : packageType(dirname(folder)));
  }
  return typesByFolder.get(folder);
}

/** Undefined where neither its extension nor its package says. */
export function declaredFormat(filename: string): 'module' | 'commonjs' | undefined {
  if (/\.m[jt]s$/.test(filename)) return 'module';
  if (/\.c[jt]s$/.test(filename)) return 'commonjs';
  const type = packageType(dirname(filename));
  return type === 'module' || type === 'commonjs' ? type : undefined;
}

export const isEsModule = (filename: string): boolean => declaredFormat(filename) === 'module';
