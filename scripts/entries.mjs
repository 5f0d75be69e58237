// What the build makes, by its name in `dist`. Each host lists its own, in its folder's entries.json.
//
// file    The source.
// public  Users import it by that name.
// form    One of `FORMS` in tsdown.config.mjs. The default is both module systems, with types.
// group   Entries of one group share their common code.
// names   What a preloaded entry exports.
import { readdirSync, readFileSync } from 'node:fs';

const HOSTS = 'packages/hosts/src';

const OF_PACKAGES = {
  index: { file: 'runtime/src/for-tests.ts', public: true },
  logs: { file: 'logs/src/index.ts', public: true },
  replay: { file: 'replay/src/index.ts', public: true },
  babel: { file: 'babel-plugin/src/index.ts', public: true, group: 'compilers' },
  swc: { file: 'swc-plugin/src/index.ts', public: true, group: 'compilers' },
  playwright: { file: 'remote/src/playwright/index.ts', public: true },
  server: { file: 'remote/src/server/index.ts', public: true, form: 'preloaded' },
  page: { file: 'remote/src/page.ts', form: 'script' },
  cli: { file: 'cli/src/main.ts', form: 'esm' },
};

const listed = (folder, entries) =>
  Object.entries(entries).map(([name, entry]) => ({
    ...entry,
    name,
    file: `${folder}/${entry.file}`,
  }));

export const ENTRIES = [
  ...listed('packages', OF_PACKAGES),
  ...readdirSync(HOSTS, { recursive: true })
    .sort()
    .flatMap((file) => /^([\w-]+)[\\/]entries\.json$/.exec(file)?.[1] ?? [])
    .flatMap((host) =>
      listed(`${HOSTS}/${host}`, JSON.parse(readFileSync(`${HOSTS}/${host}/entries.json`, 'utf8'))),
    ),
];

export const PUBLIC_NAMES = ENTRIES.flatMap((entry) => (entry.public ? entry.name : []));

/** The fields of package.json that lead to the public entries. */
export function manifestFields() {
  const subpaths = PUBLIC_NAMES.filter((name) => name !== 'index').sort();
  const filesOf = (name) => ({ import: `./dist/${name}.mjs`, require: `./dist/${name}.cjs` });
  return {
    exports: {
      '.': filesOf('index'),
      ...Object.fromEntries(subpaths.map((name) => [`./${name}`, filesOf(name)])),
      './package.json': './package.json',
    },
    typesVersions: {
      '*': Object.fromEntries(subpaths.map((name) => [name, [`./dist/${name}.d.cts`]])),
    },
  };
}
