// esbuild has no hook after its compiler, so a file gets its guards and its routes at once.
import { resolveSettings, selectPath, type Options, type Settings } from '@indirections/core';
import { extname } from '@indirections/runtime/for-node';
import { guardSource } from '@indirections/swc-plugin/internal';
import type { BuildOptions, Loader, OnLoadResult, Plugin, PluginBuild } from 'esbuild';
import type { UnpluginOptions } from 'unplugin';

const SCRIPT = /^[jt]sx?$/;

const settingsOf = (options: Options, build: BuildOptions): Settings =>
  resolveSettings(options, { root: build.absWorkingDir });

const loaderOf = (file: string, { loader }: BuildOptions): Loader =>
  loader?.[extname(file)] ?? (extname(file).replace(/^\.[cm]?/, '') as Loader);

export function forEsbuild(options: Options): UnpluginOptions {
  let build: BuildOptions;
  let settings: Settings;
  return {
    name: 'indirections',
    transformInclude: (file) =>
      SCRIPT.test(loaderOf(file, build)) && selectPath(file, settings) !== undefined,
    transform: (source, file) => guardSource(source, file, settings),
    esbuild: {
      config: (given) => void (settings = settingsOf(options, (build = given))),
      loader: (_, file) => loaderOf(file, build),
    },
  };
}

function withGuards(
  loaded: OnLoadResult | null | undefined,
  file: string,
  settings: Settings,
): typeof loaded {
  const { contents, loader = 'js' } = loaded ?? {};
  if (contents === undefined || !SCRIPT.test(loader)) return loaded;
  return { ...loaded, contents: guardSource(Buffer.from(contents).toString(), file, settings) };
}

/**
 * Only the first plugin that loads a file has its say. So those after ours keep theirs, and what
 * they load gets guards. Ours loads the rest.
 */
export function afterOtherPlugins(options: Options, makeLast: () => Plugin): Plugin {
  function setup(build: PluginBuild): void | Promise<void> {
    const settings = settingsOf(options, build.initialOptions);
    if (!settings.enabled) return;
    const { plugins = [] } = build.initialOptions;
    const later = plugins.includes(own) ? plugins.slice(plugins.indexOf(own) + 1) : [];
    for (const plugin of later) {
      const { setup: theirs } = plugin;
      plugin.setup = async (given) => {
        plugin.setup = theirs;
        const onLoad: PluginBuild['onLoad'] = (filter, load) =>
          given.onLoad(filter, async (file) =>
            file.namespace === 'file'
              ? withGuards(await load(file), file.path, settings)
              : load(file),
          );
        await plugin.setup({ ...given, onLoad });
        if (plugin === later.at(-1)) await makeLast().setup(given);
      };
    }
    if (later.length === 0) return makeLast().setup(build);
  }
  const own: Plugin = { name: 'indirections', setup };
  return own;
}
