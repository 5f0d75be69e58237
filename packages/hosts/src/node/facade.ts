/**
 * Node looks for a CommonJS file's export names in its text on disk, where TypeScript hides
 * them. This module offers the names that SWC lists, and takes the values from `require`.
 */
export function facadeOf(filename: string, compiled: string): string | undefined {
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
