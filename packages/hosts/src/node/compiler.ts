// All that needs SWC, as a file of its own. compile.ts loads it at the first miss of the cache.
import type { Settings } from '@indirections/core';
import { pathToFileURL } from '@indirections/runtime/for-node';
import {
  compileSync,
  guardAfter,
  guardFile,
  withInlineMap,
  type Compiled,
} from '@indirections/swc-plugin/internal';
import type { ProjectOptions } from '../compiling/project-options';
import { swcOptionsFor } from '../compiling/swc-options';

export { guardForCoverage, noteLastingThread } from '@indirections/swc-plugin/internal';
export { asStrippable } from './stripping';

/** `own` is the source, less any map that it has. Node goes through a map in each process, so ours leaves out the file's text. */
export function guard(source: string, own: Compiled, filename: string, settings: Settings): string {
  const guarded = own.map
    ? guardAfter(own, filename, settings)
    : guardFile(source, filename, settings, { nameInMap: pathToFileURL(filename).href });
  if (!guarded?.map) return source;
  return withInlineMap(
    guarded.code,
    own.map ? guarded.map : { ...guarded.map, sourcesContent: undefined },
  );
}

export function compile(
  file: { filename: string; source: string; isModule: boolean },
  project: ProjectOptions,
  root: string,
  settings: Settings,
): string {
  const options = swcOptionsFor(project, file, root);
  const module = file.isModule
    ? options.module
    : { ...options.module!, ignoreDynamic: true, exportInteropAnnotation: true };
  return compileSync(file.source, { ...options, module, sourceMaps: 'inline' }, settings).code;
}
