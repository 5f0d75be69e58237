// In esbuild, the first plugin that loads a file has the only say, and no plugin can ask the next. The
// plugins after ours must keep their say, and their objects are not ours to change: a release build
// may be using them at the same moment. So each that may load files is set up once more, against a
// build that only collects its callbacks.
import { attempt, quote } from '@indirections/runtime/for-all';
import type { OnLoadArgs, OnLoadOptions, OnLoadResult, Plugin, PluginBuild } from 'esbuild';
import { mayCallOnLoad } from './setup-text';

export type Loaded = OnLoadResult | null | undefined;

type Answer = Loaded | 'left to the plugin';

interface SecondCopy {
  name: string;
  loaders: { which: OnLoadOptions; load: Parameters<PluginBuild['onLoad']>[1] }[];
  /**
   * It has other hooks too, which may share variables with its loaders. esbuild calls the hooks of the
   * first copy, so only that copy can load a file correctly.
   */
  hasOtherHooks: boolean;
}

/** Deep enough for a plugin that adds to `define` or `external`. */
const copyOf = <Options extends object>(options: Options): Options =>
  Object.fromEntries(
    Object.entries(options).map(([key, value]: [string, unknown]) => [
      key,
      attempt(() => structuredClone(value)) ?? (Array.isArray(value) ? value.slice() : value),
    ]),
  ) as Options;

async function setUpAgain(
  plugin: Plugin,
  build: PluginBuild,
  disposers: (() => void)[],
): Promise<SecondCopy> {
  const copy: SecondCopy = { name: plugin.name, loaders: [], hasOtherHooks: false };
  const noteOtherHook = (): void => void (copy.hasOtherHooks = true);
  await plugin.setup({
    ...build,
    initialOptions: copyOf(build.initialOptions),
    onLoad: (which, load) => void copy.loaders.push({ which, load }),
    onDispose: (dispose) => void disposers.push(dispose),
    onStart: noteOtherHook,
    onResolve: noteOtherHook,
    onEnd: noteOtherHook,
  });
  return copy;
}

const loadersFor = ({ loaders }: SecondCopy, { path }: OnLoadArgs): SecondCopy['loaders'] =>
  loaders.filter(
    ({ which }) => (which.namespace || 'file') === 'file' && path.search(which.filter) >= 0,
  );

/** Returns a function that says what the plugins after `own` make of a file. */
export async function laterPluginsOf(
  build: PluginBuild,
  own: Plugin,
): Promise<(file: OnLoadArgs) => Promise<Answer>> {
  const { plugins = [] } = build.initialOptions;
  const later = plugins.includes(own) ? plugins.slice(plugins.indexOf(own) + 1) : [];
  const disposers: (() => void)[] = [];
  build.onDispose(() => disposers.forEach((dispose) => dispose()));
  // Ahead of the real `setup`, so that what it does to the output folder is not undone later.
  const copies: SecondCopy[] = [];
  for (const plugin of later)
    if (mayCallOnLoad(plugin)) copies.push(await setUpAgain(plugin, build, disposers));
  const warnedOf = new Set<SecondCopy>();

  function leaveTo(copy: SecondCopy): Answer {
    if (!warnedOf.has(copy))
      console.warn(
        `indirections: the files that the plugin ${quote(copy.name)} loads get no guards. ` +
          'To give them guards, move it into the list of ours: indirections(options, [thatPlugin]).',
      );
    warnedOf.add(copy);
    return 'left to the plugin';
  }

  return async (file) => {
    for (const copy of copies) {
      for (const { load } of loadersFor(copy, file)) {
        if (copy.hasOtherHooks) return leaveTo(copy);
        const loaded = await load(file);
        if (loaded) return { pluginName: copy.name, ...loaded };
      }
    }
    return undefined;
  };
}
