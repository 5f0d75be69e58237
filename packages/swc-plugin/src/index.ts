import { resolveSettings, type Options, type Settings } from '@indirections/core';
import { IndirectionsError } from '@indirections/runtime/for-all';
import type { Options as SwcOptions, Output } from '@swc/core';
import { compile, compileSync } from './compile';
import { guardFile } from './guard-file';
import type { SourceMap } from './source-map';

export type { Options };

function requireFilename(filename: unknown, where: string): asserts filename is string {
  if (typeof filename === 'string' && filename !== '') return;
  throw new IndirectionsError(`The option 'filename' is missing ${where}. Ids are made from it.`);
}

/** Adds guards and leaves the language as it is. `map` is null where nothing changed. */
export function instrument(
  code: string,
  options: Options & { filename: string },
): { code: string; map: SourceMap | null } {
  const { filename, ...rest } = { ...options };
  requireFilename(filename, 'from instrument(code, options)');
  return guardFile(code, filename, resolveSettings(rest, {})) ?? { code, map: null };
}

/** One object for all calls, so that a warning about it is given once. */
const NO_OPTIONS: Options = {};

function settingsFor({ filename, root, cwd, envName }: SwcOptions, options: Options): Settings {
  const env = envName ?? process.env.SWC_ENV;
  const settings = resolveSettings(options, { root: root ?? cwd, env });
  if (settings.enabled) requireFilename(filename, "from SWC's options");
  return settings;
}

/** SWC's `transform`, with guards in a test build. */
export async function transform(
  code: string,
  swcOptions: SwcOptions = {},
  options: Options = NO_OPTIONS,
): Promise<Output> {
  return compile(code, swcOptions, settingsFor(swcOptions, options));
}

/** SWC's `transformSync`, with guards in a test build. */
export function transformSync(
  code: string,
  swcOptions: SwcOptions = {},
  options: Options = NO_OPTIONS,
): Output {
  return compileSync(code, swcOptions, settingsFor(swcOptions, options));
}
