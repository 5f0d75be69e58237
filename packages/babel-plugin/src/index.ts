import type * as Babel from '@babel/core';
import { CONNECT, planFile, resolveSettings, selectFile, type Options } from '@indirections/core';
import { cacheKey } from './cache-key';
import { readProgram } from './read';
import { Snippets } from './snippets';
import { writeEdits } from './write';

/** The key of what is left to do after all other plugins. It also holds a second copy of this one back. */
const FINISH = 'indirections';

let sharedConnect: Babel.types.Node | undefined;

const connectNode = (api: typeof Babel): Babel.types.Node =>
  (sharedConnect ??= (
    new Snippets(api).add(`(${CONNECT});`)()[0] as Babel.types.ExpressionStatement
  ).expression);

type File = Babel.BabelFile & Map<string, () => void>;

function guard(api: typeof Babel, file: File, options: Options): void {
  const { filename, root, envName, caller } = file.opts;
  const settings = resolveSettings(options, {
    root: root ?? undefined,
    env: envName,
    isTestRun: caller?.name === 'babel-jest',
  });
  const selected =
    filename && !file.get(FINISH) ? selectFile(filename, file.code, settings) : undefined;
  if (!selected) return;

  selected.compilesToCommonJs = !caller?.supportsStaticESM;
  const program = readProgram(file.ast, selected.path, api.types.VISITOR_KEYS);
  const { edits, sealed } = planFile(program, file.code, selected);
  if (edits.length === 0) return;
  const snippets = new Snippets(api);
  const buildSealed = snippets.add(sealed);
  writeEdits(edits, snippets);
  file.set(FINISH, () => {
    // Only the printer reads it from here on, unless the caller takes the tree.
    const connect = file.opts.ast ? api.types.cloneNode(connectNode(api)) : connectNode(api);
    file.ast.program.body.push(...(buildSealed(() => connect) as Babel.types.Statement[]));
    file.set(FINISH, () => {});
  });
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
    post: (file) => (file as File).get(FINISH)?.(),
    visitor: {},
  };
  return plugin;
}

Object.defineProperty(indirections, 'toJSON', { value: cacheKey });

export default indirections;
