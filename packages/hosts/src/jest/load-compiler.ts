import type { Settings } from '@indirections/core';
import { IndirectionsError, isThenable, quote } from '@indirections/runtime/for-all';
import { createRequire, pathToFileURL, shippedFile } from '@indirections/runtime/for-node';
import { resolveForJest, unwrapDefault } from './modules';
import type { TransformEntry, Transformer } from './types';

export type Compiler = Partial<Transformer>;

type Factory = Compiler & { createTransformer?: (config: unknown) => Compiler | Promise<Compiler> };

/** Under babel-jest the guards are written by our Babel plugin, which knows all of Babel's syntax. */
export const isBabelJest = (entry: TransformEntry | false): boolean =>
  /(?:^|[\\/])babel-jest(?:[\\/]build[\\/]index\.m?js)?$/.test(String([entry].flat()[0]));

export function configOf(
  entry: TransformEntry,
  { root, include, exclude, enabled, strict }: Settings,
): object {
  const config = ((Array.isArray(entry) ? entry[1] : undefined) ?? {}) as { plugins?: unknown[] };
  if (!isBabelJest(entry)) return config;
  // With `rootMode`, Babel's root is not Jest's.
  const options = { root, include, exclude, strict, ...(!enabled && { enabled }) };
  // Its own name lets it stand beside an entry in the project's Babel config.
  const plugin = [shippedFile('babel.cjs'), options, 'indirections/jest'];
  return { ...config, plugins: [...(config.plugins ?? []), plugin] };
}

/** It gives a promise where the compiler can only be loaded or made asynchronously. */
export function loadCompiler(
  entry: TransformEntry,
  config: object,
  rootDir: string,
): Compiler | Promise<Compiler> {
  const name = typeof entry === 'string' ? entry : entry[0];
  const file = resolveForJest(name, rootDir);
  if (file === undefined) {
    throw new IndirectionsError(
      `The compiler ${quote(name)} of indirections/jest was not found from ${quote(rootDir)}. Install it, or correct its name.`,
    );
  }
  const make = (exported: unknown): Compiler | Promise<Compiler> => {
    const factory = unwrapDefault<Factory>(exported);
    return factory.createTransformer?.(config) ?? factory;
  };
  let exported: unknown;
  try {
    exported = createRequire(file)(file);
  } catch (error) {
    if (!/^ERR_REQUIRE_(?:ESM|ASYNC_MODULE)$/.test((error as { code?: string }).code ?? ''))
      throw error;
    return import(pathToFileURL(file).href).then(make);
  }
  return make(exported);
}

export function expectSync(
  compiler: Compiler | Promise<Compiler>,
  entry: TransformEntry | false,
): Compiler & Pick<Transformer, 'process'> {
  if (!isThenable(compiler) && compiler.process) return compiler as Transformer;
  throw new IndirectionsError(
    `The compiler ${quote(String([entry].flat()[0]))} works only asynchronously, but a file is being loaded ` +
      'with require. Run Jest in its ES module mode, with --experimental-vm-modules.',
  );
}
