import type * as Babel from '@babel/core';
import { planFile, resolveSettings, selectFile, type Options } from '@indirections/core';
import { cacheKey } from './cache-key';
import { readProgram } from './read';
import { Snippets } from './snippets';
import { writeEdits } from './write';

/** So that the plugin, listed twice, guards once. */
const DONE = 'indirections';

type File = Babel.BabelFile & Map<string, boolean>;

function guard(api: typeof Babel, file: File, options: Options): void {
  const { filename, root, envName, caller } = file.opts;
  const settings = resolveSettings(options, {
    root: root ?? undefined,
    env: envName,
    isTestRun: caller?.name === 'babel-jest',
  });
  const selected =
    filename && !file.get(DONE) ? selectFile(filename, file.code, settings) : undefined;
  if (!selected) return;
  file.set(DONE, true);
  selected.compilesToCommonJs = !caller?.supportsStaticESM;
  const program = readProgram(file.ast, selected.path, api.types.VISITOR_KEYS);
  const { edits } = planFile(program, file.code, selected);
  if (edits.length === 0) return;
  writeEdits(edits, new Snippets(api));
  file.scope.crawl();
}

/** The Babel plugin. Its types name nothing of Babel's, which is an optional peer. */
function indirections(given: object, options: Options = {}): { name: string; visitor: object } {
  const api = given as typeof Babel & Babel.ConfigAPI;
  api.assertVersion('^7.22.0 || ^8.0.0');
  const plugin: Babel.PluginObj & { name: string } = {
    name: 'indirections',
    // Ahead of every visitor, so that the tree is still the user's, whatever the order of plugins.
    pre: (file) => guard(api, file as File, options),

    visitor: {},
  };
  return plugin;
}

Object.defineProperty(indirections, 'toJSON', { value: cacheKey });

export default indirections;
