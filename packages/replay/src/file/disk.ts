import { Buffer, isUtf8 } from 'node:buffer';
import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import {
  basename,
  dirname,
  join,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from '@indirections/runtime/for-node';
import { parseRecordings, recordingsText, type Recordings } from './format';

const MOST_BYTES = 128 * 2 ** 20;
const LOCK_MILLISECONDS = 10_000;

export const recordingFileOf = (testFile: string): string =>
  join(dirname(testFile), '__recordings__', `${basename(testFile)}.json`);

function checkSize(bytes: number, file: string): void {
  if (bytes <= MOST_BYTES) return;
  throw new IndirectionsError(
    `${quote(file)} takes ${Math.ceil(bytes / 2 ** 20)} MiB, and the limit is ${MOST_BYTES / 2 ** 20}. Split its test file, or record less data.`,
  );
}

/** Bytes that are not valid would be read as other letters, and then written back damaged. */
function decode(bytes: Buffer, file: string): string {
  const isUtf16 = bytes[0] === 0xff || bytes[0] === 0xfe;
  const even = bytes.subarray(0, bytes.length - (bytes.length % 2));
  const text = isUtf16
    ? (bytes[0] === 0xfe ? even.swap16() : even).toString('utf16le')
    : bytes.toString();
  const isValid = isUtf16
    ? even.length === bytes.length && !/\p{Surrogate}/u.test(text)
    : isUtf8(bytes);
  if (isValid) return text.replace(/^\ufeff/, '');
  const lines = (isUtf16 ? text : bytes.toString('latin1')).split(/\r\n?|\n/);
  const at = lines.findIndex((line) =>
    isUtf16 ? /\p{Surrogate}/u.test(line) : !isUtf8(Buffer.from(line, 'latin1')),
  );
  throw new IndirectionsError(
    `${quote(file)}, line ${at < 0 ? lines.length : at + 1}: these bytes are not valid ${isUtf16 ? 'UTF-16' : 'UTF-8'}, as when a file is saved in a legacy code page. Save it as UTF-8, or restore it from version control.`,
  );
}

export function readRecordings(file: string): Recordings {
  const size = statSync(file, { throwIfNoEntry: false })?.size;
  if (size === undefined) return { current: new Map(), version1: new Map() };
  checkSize(size, file);
  return parseRecordings(decode(readFileSync(file), file), file);
}

/** Two projects may run one test file at once. A lock that a killed run left behind is taken over. */
function lock(folder: string): void {
  const pause = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; waited < LOCK_MILLISECONDS; waited += 20) {
    try {
      return mkdirSync(folder);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      Atomics.wait(pause, 0, 0, 20);
    }
  }
}

/** Applies `change` to what the file holds by now. The new text takes the old one's place in one step. */
export function updateRecordings(file: string, change: (recordings: Recordings) => void): void {
  const locked = `${file}.lock`;
  mkdirSync(dirname(file), { recursive: true });
  lock(locked);
  try {
    const recordings = readRecordings(file);
    const before = recordingsText(recordings);
    change(recordings);
    const text = recordingsText(recordings);
    if (text === before) return;
    if (recordings.current.size + recordings.version1.size === 0) return rmSync(file);
    checkSize(Buffer.byteLength(text), file);
    writeFileSync(join(locked, 'new'), text);
    renameSync(join(locked, 'new'), file);
  } finally {
    rmSync(locked, { recursive: true, force: true });
  }
}
