import type { Failure, TestFacts } from '@indirections/runtime/for-runners';

/** The part of a Vitest task that is used. Bun describes its tests alike. */
export interface Task {
  type?: string;
  name?: string;
  filepath?: string;
  concurrent?: boolean;
  suite?: Task;
  tasks?: Task[];
  result?: { state: string; errors?: object[] };
}

const runsAlongsideOthers = (task: Task | undefined): boolean =>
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

export const factsOf = (task: Task | undefined): TestFacts => ({
  name: namesOf(task).join(' '),
  concurrent: runsAlongsideOthers(task),
});
