// Puts the throwaway files beside a source file of the project's, so that the same patterns apply to them.
import { resolveSettings, selectPath } from '@indirections/core';
import {
  foldersUpFrom,
  glob,
  Package,
  type Host,
  type Project,
  type Suite,
} from '@indirections/project';
import {
  dirname,
  existsSync,
  extname,
  join,
  randomBytes,
  readFileSync,
  relative,
} from '@indirections/runtime/for-node';
import { MARK, type PlacedProbe } from './probe';

const SOURCES = '**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts,vue,svelte}';

const NOT_SOURCE =
  /(?:^|[\\/])(?:dist|build|out|coverage|tests?|spec|e2e|fixtures?|scripts)[\\/]|(?:^|[.\\/])(?:config|setup|\w+rc)\.|(?:^|[\\/])(?:jest|vitest)[^\\/]*$/;

export const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file);

/** The files in a suite's root that the options select. Those that are likelier to be tested come first. */
export function sourcesOf(project: Project, { root }: Suite): string[] {
  const settings = resolveSettings({ enabled: false }, { root: project.root });
  const files = glob(root, [SOURCES]).filter(
    (file) => !NOT_SOURCE.test(relative(root, file)) && selectPath(file, settings),
  );
  const isUsual = (file: string): boolean =>
    /(?:^|[\\/])(?:src|lib|app)[\\/]/.test(relative(root, file));
  return [...files.filter(isUsual), ...files.filter((file) => !isUsual(file))];
}

export function isModuleLike(test: string, model: string | undefined): boolean {
  if (isTypeScript(test) || test.endsWith('.mjs')) return true;
  if (model !== undefined && /^\s*import[\s{]/m.test(readFileSync(model, 'utf8'))) return true;
  const folder = foldersUpFrom(dirname(test)).find((above) =>
    existsSync(join(above, 'package.json')),
  );
  return !test.endsWith('.cjs') && new Package(folder ?? '.').manifest.type === 'module';
}

export function placeProbe(host: Host, suite: Suite, sources: string[]): PlacedProbe {
  const token = `${MARK}-${randomBytes(4).toString('hex')}`;
  const isScript = (file: string): boolean => /\.[cm]?[jt]sx?$/.test(file);
  const tests = suite.tests.filter(isScript);
  const model = tests.find(isTypeScript) ?? tests[0];
  const alike = sources.filter(
    (file) => isScript(file) && (!model || isTypeScript(file) === isTypeScript(model)),
  );
  const near = foldersUpFrom(dirname(model ?? suite.root))
    .map((folder) => alike.find((file) => file.startsWith(folder)))
    .find(Boolean);
  const usual = extname(model ?? near ?? '.a.js').replace(/x$/, '');
  const extension = host.imports.areModules ? usual.replace('.c', '.') : usual;
  const source = join(
    dirname(near ?? model ?? join(suite.root, '_')),
    `${token}-source${extension}`,
  );
  const test = join(dirname(model ?? source), `${token}${host.testSuffix ?? '.test'}${extension}`);
  return {
    suite,
    token,
    source,
    test,
    isModule: host.imports.areModules ?? isModuleLike(test, model ?? near),
    testModule: host.testModule,
    // Vitest may be set to leave imports to Node.
    needsExtension:
      host.imports.needExtensions ||
      host.imports.areModules === true ||
      !/^\.[jt]s$/.test(extension),
  };
}
