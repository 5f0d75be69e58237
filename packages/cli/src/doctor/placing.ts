// Puts the throwaway files where the project keeps its own, so that the same patterns apply to them.
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { resolveSettings, selectPath } from '@indirections/core';
import type { Host, Suite } from '../hosts/host';
import { foldersUpFrom, glob, Package, type Project } from '../project/project';
import { MARK, type Probe } from './probe';
import { Scratch } from './scratch';

const SCRIPTS = '**/*.{js,jsx,mjs,cjs,ts,tsx,mts,cts}';

const NOT_SOURCE =
  /[\\/](?:dist|build|out|coverage|tests?|spec|e2e|fixtures?|scripts)[\\/]|[.\\/](?:config|setup|\w+rc)\.|[\\/](?:jest|vitest)[^\\/]*$/;

const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file);

/** The source file nearest to `from` that the options select, in the same language if there is one. */
function nearestSource(
  project: Project,
  from: string,
  like: string | undefined,
): string | undefined {
  const settings = resolveSettings({ enabled: false }, { root: project.root });
  for (const folder of foldersUpFrom(from).filter(({ length }) => length >= project.root.length)) {
    const files = glob(folder, [SCRIPTS]).filter(
      (file) => !NOT_SOURCE.test(file.slice(project.root.length)) && selectPath(file, settings),
    );
    const alike = files.filter(
      (file) => like === undefined || isTypeScript(file) === isTypeScript(like),
    );
    const found =
      alike.find((file) => /[\\/](?:src|lib|app)[\\/]/.test(file.slice(project.root.length))) ??
      alike[0];
    if (found) return found;
  }
  return undefined;
}

function testCandidates(
  token: string,
  folder: string,
  model: string | undefined,
  extension: string,
): string[] {
  if (model !== undefined) {
    const name = basename(model);
    return [`${token}.${name}`, name.replace(/(?=\.)/, `-${token}`)].map((each) =>
      join(dirname(model), each),
    );
  }
  return ['.', 'src', 'test', 'tests', '__tests__'].flatMap((inner) =>
    ['test', 'spec', 'e2e-spec'].flatMap((kind) =>
      [...new Set([extension, '.js'])].map((end) => join(folder, inner, `${token}.${kind}${end}`)),
    ),
  );
}

function firstListed(candidates: string[], list: () => string[]): string | undefined {
  const scratch = new Scratch();
  try {
    for (const file of candidates) scratch.write(file, '');
    const listed = list();
    return candidates.find((file) => listed.includes(file));
  } finally {
    scratch.clear();
  }
}

function isModuleLike(test: string, model: string | undefined, host: Host): boolean {
  if (isTypeScript(test) || test.endsWith('.mjs') || host.name === 'Vitest') return true;
  if (model !== undefined) return /^\s*import[\s{]/m.test(readFileSync(model, 'utf8'));
  const folder = foldersUpFrom(dirname(test)).find((above) =>
    existsSync(join(above, 'package.json')),
  );
  return new Package(folder ?? '.').manifest.type === 'module';
}

/** Undefined where the runner takes no such file for a test. */
export function placeProbe(
  project: Project,
  host: Host,
  { folder, list }: Suite,
): Probe | undefined {
  const token = `${MARK}-${randomBytes(4).toString('hex')}`;
  const tests = list?.()
    .filter((file) => /\.[cm]?[jt]sx?$/.test(file))
    .sort();
  const model = tests?.find(isTypeScript) ?? tests?.[0];
  const near = nearestSource(project, model ? dirname(model) : folder, model);
  const extension = extname(model ?? near ?? '.a.js').replace(/x$/, '');
  const source = join(near ? dirname(near) : folder, `${token}-source${extension}`);
  const test = list
    ? firstListed(testCandidates(token, folder, model, extension), list)
    : join(dirname(source), `${token}.test${extension}`);
  if (test === undefined) return undefined;
  return {
    token,
    source: isTypeScript(test) ? source : source.replace(/ts$/, 'js'),
    test,
    isModule: isModuleLike(test, model ?? (list ? undefined : near), host),
    testModule: host.testModule,
    needsExtension: !list,
  };
}
