// What the hosts that are built on `register` share, for `init` and `doctor`.
import { resolveSettings } from '@indirections/core';
import { isLocal, launchNode, type Suite, type Trial } from '@indirections/project';
import { attempt } from '@indirections/runtime/for-all';
import { createRequire, join, readFileSync, resolve } from '@indirections/runtime/for-node';
import { guardFile } from '@indirections/swc-plugin/internal';
import { failuresOf } from '../common/inside';
import { NEEDS_COMPILING } from './formats';

const LOADER =
  /ts-node|\btsx\b|[/-]register\b|\bregister(?:Hooks)?\(|require\.extensions|\bjiti\b|\bpirates\b/;

/** Set-up files are not run. Where one of them brings the compiler, a test without it would show nothing. */
export function whyUnchecked(setUpFiles: string[], folder: string): string | undefined {
  const load = createRequire(join(folder, '_'));
  const textOf = (name: string): string =>
    attempt(() => readFileSync(load.resolve(resolve(folder, name)), 'utf8')) ?? '';
  const found = setUpFiles.find((name) => isLocal(name, folder) && LOADER.test(textOf(name)));
  return (
    found &&
    `Its compiler comes from ${found}, which was not run. To run that too: npx indirections doctor --full`
  );
}

/** What we cannot read is left to another loader, so this is about the JavaScript that Node runs itself. */
export async function findUncompiled(
  { run }: Trial<Suite>,
  _: Suite,
  files: string[],
): Promise<Record<string, string>> {
  const settings = resolveSettings({}, { root: run.folder, isTestRun: true });
  const plain = files.filter((file) => !NEEDS_COMPILING.test(file));
  const failures = await failuresOf(plain, (file) =>
    guardFile(readFileSync(file, 'utf8'), file, settings),
  );
  for (const file of Object.keys(failures))
    if (!(await launchNode(run, ['--check', file])).isDone) delete failures[file];
  return failures;
}
