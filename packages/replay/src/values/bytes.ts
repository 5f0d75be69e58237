import { Buffer, isUtf8 } from 'node:buffer';
import type { Fields } from './stored';

/** Text where it is some, since that reads in a diff. */
export function writeBytes(bytes: Buffer): Fields {
  const text = isUtf8(bytes) ? bytes.toString() : undefined;
  return text === undefined || /[^\P{Cc}\t\n\r]/u.test(text)
    ? { base64: bytes.toString('base64') }
    : { text };
}

export const readBytes = ({ text, base64 }: Fields): Buffer =>
  typeof text === 'string' ? Buffer.from(text) : Buffer.from(base64 as string, 'base64');

export const bytesOf = (view: ArrayBufferView): Buffer =>
  Buffer.from(view.buffer, view.byteOffset, view.byteLength);
