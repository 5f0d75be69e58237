// The folder that options and ids start at. A worker or a forked child may start in any folder, and
// still belongs to the project of the thread or process that started it.
import { getEnvironmentData, isMainThread, setEnvironmentData } from 'node:worker_threads';
import { attempt } from '@indirections/runtime/for-all';
import { join, resolveFrom, shippedFile } from '@indirections/runtime/for-node';
import { entryNamedBy, valuesOf } from './preloads';

/** In the URL by which a child imports our entry, this parameter holds the parent's folder. */
export const FOLDER_PARAMETER = 'indirections-project';

const DATA_KEY = 'indirections';

/** Node copies it to each thread that starts later, the one for module hooks included. */
interface ParentThread {
  projectFolder: string;
  isMainThread: boolean;
}

export const parentThread = isMainThread
  ? undefined
  : (getEnvironmentData(DATA_KEY) as ParentThread | undefined);

export const findsPackageFrom = (folder: string): boolean =>
  attempt(() => resolveFrom(join(folder, '_'), 'indirections/package.json')) !== undefined;

/** Undefined where it has been deleted, which does not keep Node from starting. */
export const workingFolder = (): string | undefined => attempt(() => process.cwd());

function folderOfParentProcess(): string | undefined {
  const url = valuesOf(/^--import$/).find((each) => each.startsWith('file:') && entryNamedBy(each));
  return (url && new URL(url).searchParams.get(FOLDER_PARAMETER)) ?? undefined;
}

function findProjectFolder(): string {
  if (parentThread) return parentThread.projectFolder;
  const inherited = folderOfParentProcess();
  const folder = workingFolder();
  // A child in a folder that has this package, such as a workspace's member, is a project of its own.
  const isOwnProject = folder !== undefined && (!inherited || findsPackageFrom(folder));
  return isOwnProject ? folder : (inherited ?? shippedFile('..'));
}

export const projectFolder: string = findProjectFolder();

export function tellLaterThreads(): void {
  setEnvironmentData(DATA_KEY, { projectFolder, isMainThread } satisfies ParentThread);
}
