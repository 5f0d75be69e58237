// Asks the project's Jest what its command line does not tell.
import { compileFunction, createRequire, readFileSync } from '@indirections/runtime/for-node';
import { failuresOf, serve } from '../common/inside';
import { resolveForJest } from './modules';

export type Request =
  /** For the config that `--config` names or the working folder has, and then for each of these projects. */
  { config: string | undefined; projects: string[] } | { projectConfig: object; files: string[] };

export interface Source {
  /** Null for a config that is given as JSON. */
  file: string | null;
  rootDir: string;
}

const load = <Exports>(name: string): Exports =>
  createRequire()(resolveForJest(name, process.cwd())!) as Exports;

async function sourcesOf(config: string | undefined, projects: string[]): Promise<Source[]> {
  const { readInitialOptions: read } = load<{
    readInitialOptions: (
      config?: string,
      how?: object,
    ) => Promise<{ config: { rootDir: string }; configPath: string | null }>;
  }>('jest-config');
  const found = await Promise.all([
    read(config),
    ...projects.map((path) =>
      read(undefined, {
        packageRootOrConfig: path,
        readFromCwd: true,
        skipMultipleConfigError: true,
      }),
    ),
  ]);
  return found.map(({ config: { rootDir }, configPath: file }) => ({ file, rootDir }));
}

async function failuresIn(projectConfig: object, files: string[]): Promise<Record<string, string>> {
  const { createScriptTransformer } = load<{
    createScriptTransformer: (
      config: object,
    ) => Promise<{ transform(file: string, options: object, source: string): { code: string } }>;
  }>('@jest/transform');
  const transformer = await createScriptTransformer(projectConfig);
  return failuresOf(files, (file) => {
    const { code } = transformer.transform(
      file,
      { supportsDynamicImport: true },
      readFileSync(file, 'utf8'),
    );
    compileFunction(code.replace(/^#!/, '//'));
  });
}

process.env.NODE_ENV ??= 'test';
await serve((request: Request) =>
  'files' in request
    ? failuresIn(request.projectConfig, request.files)
    : sourcesOf(request.config, request.projects),
);
