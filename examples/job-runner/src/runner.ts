import { alertOnCall } from './failure/alerts';
import { moveToDeadLetters } from './failure/dead-letters';
import { markDone, nextJobs, type Job } from './storage/jobs';

const handlers: Record<string, (job: Job) => Promise<number>> = {
  invoice: async (job) => job.rows.length,
  cleanup: async (job) => job.rows.filter((row) => row.expired).length,
};

async function handleFailure(job: Job, reason: unknown): Promise<void> {
  try {
    await moveToDeadLetters(job);
    await alertOnCall(`Job ${job.id} failed: ${reason}`);
  } catch {
    // One bad job must not stop the others.
  }
}

export class JobRunner {
  async runOnce(): Promise<number> {
    const jobs = await nextJobs();
    for (const job of jobs) await this.#run(job);
    return jobs.length;
  }

  async #run(job: Job): Promise<void> {
    try {
      const affected = await handlers[job.kind](job);
      await markDone(job.id);
      // The bug: a job with nothing to do is taken for a failed one.
      if (!affected) throw new Error('no result');
    } catch (error) {
      await handleFailure(job, error);
    }
  }
}
