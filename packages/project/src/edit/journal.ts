// Every change to a project is written down ahead of being made. So whatever ends this process,
// the change can be taken back: by it, or after a SIGKILL by the next one.
import { attempt, IndirectionsError, isOutside, quote } from '@indirections/runtime/for-all';
import {
  dirname,
  existsSync,
  join,
  mkdirSync,
  readFileSync,
  relative,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from '@indirections/runtime/for-node';

const NAME = '.indirections-journal.json';

/** No run takes longer, so by then another process has that id. */
const MOST_MILLISECONDS = 3_600_000;

interface Entry {
  /** Undefined for a new file. */
  before?: string;
  after: string;
  /** The outermost folder that was made for it. */
  folder?: string;
}

interface Stored {
  pid: number;
  time: number;
  /** By file, from the root. */
  entries: Record<string, Entry>;
}

const textIn = (file: string): string | undefined => attempt(() => readFileSync(file, 'utf8'));

function outermostMissing(folder: string): string | undefined {
  return existsSync(folder) ? undefined : (outermostMissing(dirname(folder)) ?? folder);
}

function isRunning({ pid, time }: Stored): boolean {
  const isZombie = /\) Z /.test(textIn(`/proc/${pid}/stat`) ?? '');
  const exists = pid !== process.pid && attempt(() => process.kill(pid, 0)) === true;
  return exists && !isZombie && Date.now() - time < MOST_MILLISECONDS;
}

export class Journal {
  private readonly file: string;
  private entries: Stored['entries'] = {};

  /** Takes back what an earlier run left. */
  constructor(private readonly root: string) {
    this.file = join(root, NAME);
    const left = attempt(() => JSON.parse(textIn(this.file)!) as Stored);
    if (left && isRunning(left)) {
      throw new IndirectionsError(
        `Another init or doctor is at work here, as process ${left.pid}. Wait for it, or remove ${quote(this.file)}.`,
      );
    }
    const entries = Object.entries(left?.entries ?? {});
    this.entries = Object.fromEntries(
      entries.filter(([path]) => !isOutside(relative(root, join(root, path)))),
    );
    this.takeBackAll();
  }

  private save(): void {
    const partial = `${this.file}.partial`;
    if (Object.keys(this.entries).length === 0) {
      for (const file of [partial, this.file]) rmSync(file, { force: true });
      return;
    }
    const stored: Stored = { pid: process.pid, time: Date.now(), entries: this.entries };
    writeFileSync(partial, JSON.stringify(stored));
    renameSync(partial, this.file);
  }

  /** In place, which keeps a file's links, owner and mode. */
  write(file: string, after: string): void {
    const path = relative(this.root, file);
    const missing = outermostMissing(dirname(file));
    const first = { before: textIn(file), folder: missing && relative(this.root, missing) };
    this.entries[path] = { ...(this.entries[path] ?? first), after };
    this.save();
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, after);
  }

  /** A file that someone has changed since is theirs, and is left. One that was cut short is not. */
  takeBack(file: string): void {
    const path = relative(this.root, file);
    const entry = this.entries[path];
    if (!entry) return;
    const now = textIn(file);
    if (now !== undefined && now !== entry.before && entry.after.startsWith(now)) {
      if (entry.before === undefined) rmSync(file);
      else writeFileSync(file, entry.before);
    }
    const outermost = entry.folder === undefined ? undefined : join(this.root, entry.folder);
    for (
      let folder = dirname(file);
      outermost && folder.startsWith(outermost);
      folder = dirname(folder)
    )
      attempt(() => rmdirSync(folder));
    delete this.entries[path];
    this.save();
  }

  takeBackAll(): void {
    for (const path of Object.keys(this.entries).reverse()) this.takeBack(join(this.root, path));
    this.save();
  }

  /** What has been written stays. */
  keep(): void {
    this.entries = {};
    this.save();
  }

  /** Runs `work` while `files` are there. */
  async withFiles<Result>(
    files: Record<string, string>,
    work: () => Promise<Result>,
  ): Promise<Result> {
    try {
      for (const [file, text] of Object.entries(files)) this.write(file, text);
      return await work();
    } finally {
      for (const file of Object.keys(files).reverse()) this.takeBack(file);
    }
  }
}
