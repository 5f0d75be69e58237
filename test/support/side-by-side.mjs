// Runs commands on all cores, and prints each one's output in one piece, with its time.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';

export const secondsSince = (start) => Math.round((Date.now() - start) / 1000);

function runJob({ name, command, args, env }) {
  const start = Date.now();
  const child = spawn(command, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (output += text));
  child.on('error', (error) => (output += `${error.message}\n`));
  return new Promise((resolve) =>
    child.on('close', (status) => {
      const hasPassed = status === 0;
      console.log(`${hasPassed ? 'ok' : 'not ok'} ${name} (${secondsSince(start)} s)`);
      if (output.trim()) console.log(output.trimEnd().replace(/^/gm, '  '));
      resolve(hasPassed);
    }),
  );
}

/** Each job is `{ name, command, args, env }`. Returns the names of those that failed. */
export async function runSideBySide(jobs) {
  const waiting = [...jobs];
  const failed = [];
  async function takeJobs() {
    for (let job = waiting.shift(); job; job = waiting.shift())
      if (!(await runJob(job))) failed.push(job.name);
  }
  await Promise.all(Array.from({ length: availableParallelism() }, takeJobs));
  return failed;
}
