// esbuild has no hook after its compiler, so a file gets its guards and its routes at once.
import { resolveSettings, selectPath, type Options, type Settings } from '@indirections/core';
import { extname, readFileSync } from '@indirections/runtime/for-node';
import { guardSource } from '@indirections/swc-plugin/internal';
import type { BuildOptions, Loader, OnLoadArgs, OnLoadResult, Plugin, PluginBuild } from 'esbuild';
import { laterPluginsOf, type Loaded } from './later-esbuild-plugins';

const SCRIPT = /^[jt]sx?$/;

/** As esbuild finds it: the longest extension that has a loader counts, as `.raw.js` may. */
function loaderOf(file: string, { loader = {} }: BuildOptions): Loader {
  const [longest] = Object.keys(loader)
    .filter((extension) => extension !== '' && file.endsWith(extension))
    .sort((a, b) => b.length - a.length);
  return longest ? loader[longest]! : (extname(file).replace(/^\.[cm]?/, '') as Loader);
}

/** With a `type`, as in `with { type: 'text' }`, an import asks for something else than the module. */
const isWanted = (file: OnLoadArgs, settings: Settings): boolean =>
  file.namespace === 'file' &&
  file.with?.type === undefined &&
  selectPath(file.path, settings) !== undefined;

function withGuards(loaded: Loaded, file: OnLoadArgs, settings: Settings): Loaded {
  const { contents, loader = 'js' } = loaded ?? {};
  if (contents === undefined || !SCRIPT.test(loader) || !isWanted(file, settings)) return loaded;
  return {
    ...loaded,
    contents: guardSource(Buffer.from(contents).toString(), file.path, settings),
  };
}

function fromDisk({ path }: OnLoadArgs, options: BuildOptions): OnLoadResult | undefined {
  const loader = loaderOf(path, options);
  return SCRIPT.test(loader) ? { contents: readFileSync(path), loader } : undefined;
}

export async function setUpEsbuild(
  build: PluginBuild,
  options: Options,
  own: Plugin,
  inner: Plugin[],
): Promise<void> {
  const { initialOptions } = build;
  const given = resolveSettings(options, {
    root: initialOptions.absWorkingDir,
    announces: 'now',
  });
  // A later plugin may still add to these.
  const currentSettings = (): Settings => {
    const { define = {}, pure = [], drop = [] } = initialOptions;
    return {
      ...given,
      readByBundler: [...Object.keys(define), ...pure, ...drop.map((name) => `${name}.*`)],
    };
  };
  const onLoad: PluginBuild['onLoad'] = (which, load) =>
    build.onLoad(which, async (file) => withGuards(await load(file), file, currentSettings()));
  for (const plugin of inner) await plugin.setup(given.enabled ? { ...build, onLoad } : build);
  if (!given.enabled) return;
  const askLaterPlugins = await laterPluginsOf(build, own);
  onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: 'file' }, async (file) => {
    if (!isWanted(file, given)) return undefined;
    const answer = await askLaterPlugins(file);
    return answer === 'left to the plugin' ? undefined : (answer ?? fromDisk(file, initialOptions));
  });
}
