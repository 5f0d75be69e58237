// Node's module hooks, for what is loaded with `import`.
import { readFileSync } from 'node:fs';
import type { LoadHook, ResolveHook } from 'node:module';
import { fileURLToPath } from 'node:url';
import {
  compileForNode,
  guardForLoader,
  guardForNode,
  isEsModule,
  NEEDS_COMPILING,
} from './compile';
import { typeScriptCandidates } from './resolve';

const withoutQuery = (url: string): string => url.replace(/[?#].*/s, '');

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    const path = withoutQuery(specifier);
    const isFromTypeScript = NEEDS_COMPILING.test(withoutQuery(context.parentURL ?? ''));
    for (const candidate of isFromTypeScript ? typeScriptCandidates(path) : []) {
      const found = await Promise.resolve(
        next(candidate + specifier.slice(path.length), context),
      ).catch(() => undefined);
      if (found) return found;
    }
    throw error;
  }
};

/**
 * Node looks for a CommonJS file's export names in its text on disk, where TypeScript hides
 * them. This module offers the names that SWC lists, and takes the values from `require`.
 */
function facadeOf(filename: string, compiled: string): string | undefined {
  const listed = /^0 && \(module\.exports = \{([^}]*)\}\)/m.exec(compiled)?.[1] ?? '';
  // A file's only export is not listed.
  const only = /^Object\.defineProperty\(exports, "(?!__esModule|default")([^"]+)"/m
    .exec(compiled)
    ?.slice(1);
  const names =
    listed.match(/^\s*[\p{ID_Continue}$]+(?=[,:]|$)/gmu)?.map((name) => name.trim()) ?? only ?? [];
  const stars = Array.from(
    compiled.matchAll(/^_export_star\(require\((".*")\), exports\);$/gm),
    ([, from]) => from,
  );
  if (names.length + stars.length === 0 && !compiled.includes('"default"')) return undefined;
  const file = JSON.stringify(filename);
  return [
    `import { createRequire } from 'node:module';`,
    `const all = createRequire(${file})(${file});`,
    'export default all?.__esModule ? all.default : all;',
    ...names.map(
      (name, index) => `const _${index} = all.${name}; export { _${index} as ${name} };`,
    ),
    ...stars.map((from) => `export * from ${from};`),
  ].join('\n');
}

export const load: LoadHook = async (url, context, next) => {
  if (!url.startsWith('file:')) return next(url, context);
  const filename = fileURLToPath(url);
  // Node gives such a file no plain format, so another loader has, and means to compile it.
  const isClaimed = context.format === 'module' || context.format === 'commonjs';
  if (NEEDS_COMPILING.test(filename) && isClaimed) {
    // CommonJS is left to `require`.
    if (context.format === 'commonjs') return next(url, context);
    // Node's own hook gives a source back as it is, so that loader gets it from either side.
    const source = guardForLoader(readFileSync(filename, 'utf8'), filename);
    return next(url, { ...context, source } as typeof context);
  }
  if (NEEDS_COMPILING.test(filename)) {
    const isModule = isEsModule(filename);
    const compiled = compileForNode(readFileSync(filename, 'utf8'), filename, isModule);
    const source = isModule ? compiled : facadeOf(filename, compiled);
    // Without a source, Node hands the file to `require`, which compiles it.
    return { format: source === undefined ? 'commonjs' : 'module', source, shortCircuit: true };
  }
  const loaded = await next(url, context);
  if (loaded.format !== 'module' || !loaded.source) return loaded;
  const source =
    typeof loaded.source === 'string' ? loaded.source : new TextDecoder().decode(loaded.source);
  return { ...loaded, source: guardForNode(source, filename) };
};
