// Where a project's tests find its servers. A server runs what it is sent, so no one else may get there.
import type { Socket } from 'node:net';
import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import {
  createHash,
  dirname,
  existsSync,
  join,
  lstatSync,
  mkdirSync,
  randomBytes,
  readdirSync,
  realpathSync,
  rmSync,
  tmpdir,
} from '@indirections/runtime/for-node';

const isWindows = process.platform === 'win32';

/** Throws unless the folder is this user's alone. On Windows, each user's temporary folder is. */
function privateFolder(): string {
  const uid = process.getuid?.();
  const folder = join(tmpdir(), `indirections-${uid ?? 'servers'}`);
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
  const found = lstatSync(folder);
  if (found.isDirectory() && (isWindows || (found.uid === uid && (found.mode & 0o777) === 0o700)))
    return folder;
  throw new IndirectionsError(
    `${quote(folder)} has to be a folder of this user with mode 0700, and no link, since whoever reaches it can run code ` +
      'in the server. Remove it, or set TMPDIR to another place for both the server and the tests.',
  );
}

const ancestorsOf = (folder: string): string[] =>
  dirname(folder) === folder ? [folder] : [folder, ...ancestorsOf(dirname(folder))];

const MARKS_OF_A_PROJECT = [
  ['.git'],
  ['package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'],
  ['package.json'],
];

/** The repository, so that tests and servers may be in different packages of it. */
export function projectAround(folder: string): string {
  const folders = ancestorsOf(realpathSync(folder));
  const found = MARKS_OF_A_PROJECT.map((marks) =>
    folders.find((each) => marks.some((mark) => existsSync(join(each, mark)))),
  );
  return found.find(Boolean) ?? folders[0]!;
}

const prefixOf = (project: string): string =>
  createHash('sha1').update(project).digest('hex').slice(0, 10);

/** `entry` is in the private folder: the socket itself, or on Windows an empty file with the name of the pipe. */
export interface Address {
  entry: string;
  path: string;
  pid: number;
}

const addressOf = (folder: string, name: string): Address => ({
  entry: join(folder, name),
  path: isWindows ? `\\\\.\\pipe\\indirections-${name}` : join(folder, name),
  pid: Number(name.split('-')[1]),
});

export const newAddress = (project: string): Address =>
  addressOf(
    privateFolder(),
    `${prefixOf(project)}-${process.pid}-${randomBytes(isWindows ? 16 : 2).toString('hex')}.sock`,
  );

export function addressesIn(project: string): Address[] {
  const folder = privateFolder();
  const names = readdirSync(folder).filter((name) => name.startsWith(`${prefixOf(project)}-`));
  return names.sort().map((name) => addressOf(folder, name));
}

/** For an address that nothing answers at. */
export function removeIfDead({ entry, pid }: Address): void {
  try {
    process.kill(pid, 0);
  } catch {
    rmSync(entry, { force: true });
  }
}

/** A line of more than `most` bytes is dropped as it comes, and `take` gets undefined for it. */
export function readLines(
  socket: Socket,
  most: number,
  take: (line: string | undefined) => void,
): void {
  let chunks: Buffer[] = [];
  let size = 0;
  function add(chunk: Buffer): void {
    const wasTooLong = size > most;
    size += chunk.length;
    if (size <= most) chunks.push(chunk);
    else if (!wasTooLong) take(void (chunks = []));
  }
  socket.on('data', (data: Buffer) => {
    let from = 0;
    for (let end = data.indexOf('\n'); end >= 0; end = data.indexOf('\n', (from = end + 1))) {
      add(data.subarray(from, end));
      if (size <= most) take(Buffer.concat(chunks).toString());
      [chunks, size] = [[], 0];
    }
    add(data.subarray(from));
  });
}
