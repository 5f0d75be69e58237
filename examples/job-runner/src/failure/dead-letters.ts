import { appendFile } from 'node:fs/promises';
import type { Job } from '../storage/jobs';

export async function moveToDeadLetters(job: Job): Promise<void> {
  await appendFile('dead-letters.jsonl', `${JSON.stringify(job)}\n`);
}
