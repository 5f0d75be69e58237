// Compares the public types of each entry with its report in api/, and the entries with package.json.
// With --write, updates both.
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { createPatch } from 'diff';
import { manifestFields, PUBLIC_NAMES as entries } from './entries.mjs';

const typesOf = (entry) => resolve(`dist/${entry}.d.mts`);
const folder = mkdtempSync(join(tmpdir(), 'indirections-api-'));

const configOf = (entry) =>
  ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: process.cwd(),
      mainEntryPointFilePath: typesOf(entry),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: { module: 'nodenext', strict: true, skipLibCheck: true },
          files: entries.map(typesOf),
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: entry,
        reportFolder: folder,
        reportTempFolder: join(folder, 'draft'),
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: { default: { logLevel: 'none', addToApiReportFile: false } },
      },
    },
  });

function reportOf(entry, compilerState) {
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  const { succeeded } = Extractor.invoke(configOf(entry), {
    compilerState,
    localBuild: true,
    messageCallback,
  });
  if (!succeeded) throw new Error(`The types of ${entry} could not be read.`);
  const [, code] = /^```ts\n([^]*)^```/m.exec(
    readFileSync(join(folder, `${entry}.api.md`), 'utf8'),
  );
  // Whether a name has a comment is no part of the surface.
  return `${code.replace(/^ *\/\/.*\n/gm, '').trim()}\n`;
}

const state = CompilerState.create(configOf(entries[0]), {
  additionalEntryPoints: entries.map(typesOf),
});
const reports = new Map(entries.map((entry) => [`api/${entry}.txt`, reportOf(entry, state)]));
rmSync(folder, { recursive: true });
const manifest = { ...JSON.parse(readFileSync('package.json', 'utf8')), ...manifestFields() };
reports.set('package.json', `${JSON.stringify(manifest, null, 2)}\n`);
mkdirSync('api', { recursive: true });

for (const file of new Set([
  ...reports.keys(),
  ...readdirSync('api').map((name) => `api/${name}`),
])) {
  const [kept, fresh] = [
    existsSync(file) ? readFileSync(file, 'utf8') : undefined,
    reports.get(file),
  ];
  if (kept === fresh) continue;
  if (!process.argv.includes('--write')) {
    console.error(
      `${createPatch(file, kept ?? '', fresh ?? '')}If no user's code can break, run \`npm run api\` and commit it.\n`,
    );
    process.exitCode = 1;
  } else if (fresh === undefined) rmSync(file);
  else writeFileSync(file, fresh);
}
