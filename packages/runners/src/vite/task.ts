/** The part of a Vitest task that is used. Bun describes its tests alike. */
export interface Task {
  type?: string;
  concurrent?: boolean;
  suite?: Task;
  tasks?: Task[];
  result?: { state: string };
}

export const runsAlongsideOthers = (task: Task | undefined): boolean =>
  task !== undefined && (task.concurrent === true || runsAlongsideOthers(task.suite));

export const hasFailed = (task: Task | undefined): boolean => task?.result?.state === 'fail';
