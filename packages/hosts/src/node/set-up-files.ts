import { attempt } from '@indirections/runtime/for-all';
import { fileURLToPath, join, resolve, resolveFrom } from '@indirections/runtime/for-node';
import { valuesOf } from './preloads';

/** The files that `names` stand for, and those that Node was told to load first. */
export function setUpFilesAmong(names: string[] = []): string[] {
  const flagged = valuesOf(/^(?:-r|--require|--import|--preload)$/);
  const from = join(process.cwd(), 'package.json');
  return [...names, ...flagged].flatMap(
    (name) =>
      attempt(() =>
        resolveFrom(from, name.startsWith('file:') ? fileURLToPath(name) : resolve(name)),
      ) ?? [],
  );
}
