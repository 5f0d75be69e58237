import { appendFile } from 'node:fs/promises';

export async function alertOnCall(text: string): Promise<void> {
  await appendFile('pager-outbox.txt', `${text}\n`);
}
