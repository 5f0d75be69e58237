import type { Failure, TestFacts } from '@indirections/runtime/for-hosts';
import { FileNames } from '../common/test-names';

/** The part of a Vitest task that is used. Bun describes its tests alike. */
export interface Task {
  type?: string;
  name?: string;
  filepath?: string;
  concurrent?: boolean;
  suite?: Task;
  file?: Task;
  tasks?: Task[];
  result?: { state: string; pending?: boolean; errors?: object[]; hooks?: Record<string, string> };
}

export const runsAlongsideOthers = (task: Task | undefined): boolean =>
  task !== undefined && (task.concurrent === true || runsAlongsideOthers(task.suite));

export function failureIn(task: Task | undefined): Failure | undefined {
  if (task?.result?.state !== 'fail') return undefined;
  const errors = (task.result.errors ??= []);
  return { errors, explain: (message) => void errors.push({ name: 'Note', message, stack: '' }) };
}

export const hasConcurrentTests = (task: Task): boolean =>
  task.concurrent === true || (task.tasks ?? []).some(hasConcurrentTests);

const namesOf = (task: Task | undefined): string[] =>
  task?.name && task.filepath === undefined ? [...namesOf(task.suite), task.name] : [];

const nameOf = (task: Task | undefined): string => namesOf(task).join(' ');

const testsIn = (task: Task): Task[] => task.tasks?.flatMap(testsIn) ?? [task];

const blocksIn = ({ tasks = [] }: Task): Task[] =>
  tasks.flatMap((task) => (task.tasks ? [task, ...blocksIn(task)] : []));

const namesByFile = new WeakMap<Task, FileNames<Task>>();

export function namesIn(file: Task): FileNames<Task> {
  if (!namesByFile.has(file))
    namesByFile.set(file, new FileNames(testsIn(file), blocksIn(file), nameOf));
  return namesByFile.get(file)!;
}

export const factsOf = (task: Task | undefined): TestFacts => ({
  name: nameOf(task),
  uniqueName: () => (task?.file ? namesIn(task.file).tests.of(task) : nameOf(task)),
  hasFailed: () => task?.result?.state === 'fail',
  wasSkipped: () => task?.result?.state === 'skip' || task?.result?.pending === true,
  isInHook: () => Object.values(task?.result?.hooks ?? {}).includes('run'),
  concurrent: runsAlongsideOthers(task),
});
