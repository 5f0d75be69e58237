// Bun gives a file to the first plugin that wants it, and no plugin can ask the next. So ours has to
// come after the project's own, whenever those are registered. A file that one of them loads gets no guards.
import { includedPackages, selectPath, type Settings } from '@indirections/core';
import { attempt, escapeRegExp } from '@indirections/runtime/for-all';
import { join, readdirSync, readFileSync } from '@indirections/runtime/for-node';
import { guardFile, withInlineMap } from '@indirections/swc-plugin/internal';
import { plugin, type Loaded } from 'bun';
import { isScript } from '../compiling/swc-options';
import { withTextImportsMarked } from './text-imports';

const SCRIPT = /\.[cm]?([jt]sx?)$/;

/** Before 1.5, a plugin has to load each file that its filter matches, and Bun runs that as an ES module. */
const canPassFileOn = Bun.semver.satisfies(Bun.version, '>=1.5');

const mayRegisterPlugin = (source: string): boolean =>
  /\bplugin\b/.test(source) && /\bBun\b|['"]bun['"]/.test(source);

const isCommonJs = (path: string, source: string): boolean =>
  /\.c[jt]s$/.test(path) || (isScript(source) && /\b(?:module|exports|require)\b/.test(source));

/** The CommonJS files under `folder`, as patterns. A folder without any ES module is one pattern, which keeps the filter small. */
function commonJsIn(folder: string): { patterns: string[]; hasModules: boolean } {
  const found = { patterns: [] as string[], hasModules: false };
  for (const entry of attempt(() => readdirSync(folder, { withFileTypes: true })) ?? []) {
    const path = join(folder, entry.name);
    if (entry.isDirectory() && !/^(?:node_modules|\.git)$/.test(entry.name)) {
      const inner = commonJsIn(path);
      const isWhole = !inner.hasModules && inner.patterns.length > 1;
      found.patterns = found.patterns.concat(
        isWhole ? escapeRegExp(join(path, '/')) : inner.patterns,
      );
      found.hasModules ||= inner.hasModules;
    } else if (SCRIPT.test(path)) {
      if (isCommonJs(path, attempt(() => readFileSync(path, 'utf8')) ?? ''))
        found.patterns.push(`${escapeRegExp(path)}$`);
      else found.hasModules = true;
    }
  }
  return found;
}

/** Packages are best left to Bun. Where it cannot be told to pass a file on, so is CommonJS. */
function wantedFiles(settings: Settings): RegExp {
  const packages = includedPackages(settings);
  const inPackage = `.*[\\\\/]node_modules[\\\\/]`;
  const included = packages.map(
    (name) => `${inPackage}${escapeRegExp(name).replaceAll('\\*', '.*')}[\\\\/]|`,
  );
  const wanted = `(?:${included.join('')}(?!${inPackage})).*${SCRIPT.source}`;
  if (canPassFileOn) return new RegExp(`^${wanted}`);
  const folders = [
    settings.root,
    ...packages.map((name) => join(settings.root, 'node_modules', name)),
  ];
  const commonJs = folders.flatMap((folder) => commonJsIn(folder).patterns);
  const root = escapeRegExp(join(settings.root, '/'));
  return new RegExp(`^(?=${root})(?!${['$', ...commonJs].join('|')})${wanted}`);
}

function load(path: string, source: string, settings: Settings): Loaded | undefined {
  const marked = withTextImportsMarked(source, path);
  const guarded = selectPath(path, settings) && guardFile(marked, path, settings);
  if (!guarded && marked === source && canPassFileOn) return undefined;
  return {
    contents: guarded ? withInlineMap(guarded.code, guarded.map) : marked,
    loader: path.endsWith('.js') ? 'jsx' : SCRIPT.exec(path)![1]!,
  };
}

function mayAnyRegisterPlugin(preloads: string[]): boolean {
  const textOf = (name: string): string =>
    attempt(() => readFileSync(Bun.resolveSync(name, process.cwd()), 'utf8')) ?? '';
  // It may also import a package such as bun-plugin-svelte, which does the registering.
  const mayRegister = (text: string): boolean =>
    mayRegisterPlugin(text) || /['"][^'"\n]*plugin[^'"\n]*['"]/i.test(text);
  return preloads.some((name) => !name.startsWith('indirections/') && mayRegister(textOf(name)));
}

interface Run {
  preloads: string[];
  startTestFile: (path: string) => void;
}

export function addGuardsWhileLoading(settings: Settings, { preloads, startTestFile }: Run): void {
  const filter = wantedFiles(settings);
  let registrations = 0;
  let testFile: string | undefined;
  /** While it is true, ours is registered again for each import. */
  let expectsPlugins = true;

  function registerLast(): void {
    if (registrations > 0 && !canPassFileOn) return;
    const number = ++registrations;
    const onLoad = ({ path }: { path: string }): Loaded | undefined => {
      if (number < registrations) return undefined;
      const source = readFileSync(path, 'utf8');
      expectsPlugins ||= mayRegisterPlugin(source);
      return load(path, source, settings);
    };
    plugin({ name: 'indirections', setup: (build) => build.onLoad({ filter }, onLoad) });
  }

  function onResolve({ path, importer }: { path: string; importer: string }): undefined {
    const isNewTestFile = path === Bun.main && path !== testFile;
    const isOfPackage = /[\\/]node_modules[\\/]/.test(importer);
    if (expectsPlugins && (isNewTestFile || (canPassFileOn && !isOfPackage))) registerLast();
    if (!isNewTestFile) return;
    [testFile, expectsPlugins] = [path, false];
    startTestFile(path);
  }

  plugin({ name: 'indirections', setup: (build) => build.onResolve({ filter: /./ }, onResolve) });
  // An older Bun allows one registration. Where it has to wait for the first test file, what the preloads import gets no guards.
  if (canPassFileOn || !mayAnyRegisterPlugin(preloads)) registerLast();
}
