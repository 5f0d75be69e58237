import { readFile, writeFile } from 'node:fs/promises';

export interface Job {
  id: number;
  kind: string;
  rows: { expired?: boolean }[];
}

const QUEUE = 'queue.json';

export async function nextJobs(): Promise<Job[]> {
  return JSON.parse(await readFile(QUEUE, 'utf8'));
}

export async function markDone(id: number): Promise<void> {
  const left = (await nextJobs()).filter((job) => job.id !== id);
  await writeFile(QUEUE, JSON.stringify(left));
}
