// Finds the Vite plugins that change a file and give no source map for it. It is for `doctor`'s own
// process, since it wraps the plugins' hooks.
type Handler = (this: unknown, code: string, id: string, ...rest: unknown[]) => unknown;

interface Plugin {
  name: string;
  transform?: unknown;
}

/** A map of `null` says that no code has moved. */
function lacksMap(code: string, result: unknown): boolean {
  const { code: changed = code, map } = (
    typeof result === 'string' ? { code: result } : (result ?? {})
  ) as { code?: string; map?: { mappings?: string } | null };
  return changed !== code && (map === undefined || map?.mappings === '');
}

/** The set gains a plugin's name when that transforms one of `files` without a map. */
export function watchForUnmapped(plugins: readonly Plugin[], files: string[]): Set<string> {
  const names = new Set<string>();
  const ids = new Set(files.map((file) => file.replaceAll('\\', '/')));
  for (const plugin of plugins) {
    // Vite's own either give maps or run after the guards are written.
    if (!plugin.transform || /^(?:vite|vitest|builtin):/.test(plugin.name)) continue;
    const hook = plugin.transform as Handler | { handler: Handler };
    const given = typeof hook === 'function' ? hook : hook.handler;
    const handler: Handler = async function (code, id, ...rest) {
      const result = await given.call(this, code, id, ...rest);
      if (ids.has(id) && lacksMap(code, result)) names.add(plugin.name);
      return result;
    };
    Reflect.set(plugin, 'transform', typeof hook === 'function' ? handler : { ...hook, handler });
  }
  return names;
}
