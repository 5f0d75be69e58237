import type { Dialect } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { withoutSpies } from '@indirections/runtime/for-node';
import { getTsconfig } from 'get-tsconfig';

const tsconfigs = new Map<string, unknown>();

/** esbuild moves a TypeScript class's fields into a constructor, unless the tsconfig has them defined. */
export function dialectOf(filename: string, usesEsbuild: boolean): Dialect {
  if (!usesEsbuild || !/\.[cm]?tsx?$/.test(filename)) return {};
  const found = attempt(() =>
    withoutSpies(() => getTsconfig(filename, 'tsconfig.json', tsconfigs)),
  );
  const { target = '', useDefineForClassFields } = found?.config.compilerOptions ?? {};
  // A list of references leaves the settings to the files that it names, which as a rule define fields.
  const isModern =
    /^es(?:next|202[2-9]|20[3-9])/i.test(target) || !!found?.config.references?.length;
  return { countsConstructors: !(useDefineForClassFields ?? isModern) };
}
