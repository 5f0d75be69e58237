// For the command. Not public.
import type * as Babel from '@babel/core';
import { planFile, type Plan, type SelectedFile } from '@indirections/core';
import { createRequire } from '@indirections/runtime/for-node';
import { readProgram } from './read';

/** Reads a file with the project's own Babel and the config that its tests use. */
export function planWithBabel(source: string, filename: string, file: SelectedFile): Plan {
  const api = createRequire(filename)('@babel/core') as typeof Babel;
  const tree = api.parseSync(source, { filename, cwd: file.root, envName: 'test' })!;
  return planFile(readProgram(tree, file.path, api.types.VISITOR_KEYS), source, file);
}
