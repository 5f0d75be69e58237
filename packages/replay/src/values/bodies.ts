// The kinds whose content cannot be read at once.
import { Buffer } from 'node:buffer';
import { createHash } from '@indirections/runtime/for-node';
import { platformClass } from './classes';
import { bufferOf, kind, pairsOf, type Pairs, type Reading, type Writing } from './kind';
import { isFields, type Fields, type Stored } from './stored';

/** A larger argument is matched by its hash. */
export const MOST_MATCHED_BYTES = 16_384;

/** Their content is still being read when a copy is made, so the copy takes the value itself. */
export const READ_LATER = /^(?:Blob|File|FormData|Request)$/;

const classOf = <Name extends 'Blob' | 'File' | 'FormData' | 'Request' | 'Response'>(
  name: Name,
): (typeof globalThis)[Name] => platformClass(name) as (typeof globalThis)[Name];

export const hashOf = (bytes: Buffer): Fields => ({
  $: 'hash',
  sha256: createHash('sha256').update(bytes).digest('hex'),
});

/** jsdom's has no `arrayBuffer`. */
function contentOf(blob: Blob | Request): Promise<ArrayBuffer> {
  if (blob.arrayBuffer) return blob.arrayBuffer();
  type Reader = {
    result: ArrayBuffer;
    onloadend: () => void;
    readAsArrayBuffer(blob: unknown): void;
  };
  const reader = new (platformClass('FileReader') as new () => Reader)();
  return new Promise(
    (done) => ((reader.onloadend = () => done(reader.result)), reader.readAsArrayBuffer(blob)),
  );
}

function withContent(fields: Fields, source: () => Blob | Request, writing: Writing): Fields {
  writing.later(
    async () =>
      void (fields.content = writing.part(Buffer.from(await contentOf(source())), 'content')),
  );
  return fields;
}

const partsOf = ({ content }: Fields, reading: Reading): Uint8Array<ArrayBuffer>[] => [
  Uint8Array.from(reading.part(content) as Buffer),
];

const response = kind<Response>({
  write(value, writing) {
    const { status, statusText, headers, redirected, url, body, bodyUsed } = value;
    return {
      status,
      statusText,
      url,
      redirected,
      headers: pairsOf(headers),
      body: bodyUsed ? 'used' : writing.part(body, 'body'),
    };
  },
  read({ status, statusText, url, redirected, headers, body }, reading) {
    // Version 1 held the whole body.
    const content = !isFields(body)
      ? body && ''
      : body.$
        ? reading.part(body, 'body')
        : bufferOf(body);
    const options = { status, statusText, headers } as ResponseInit;
    const made =
      status === 0
        ? classOf('Response').error()
        : new (classOf('Response'))(
            body === 'used' ? new Uint8Array() : (content as never),
            options,
          );
    if (body === 'used') void made.body?.cancel();
    const asFetched = (copy: Response): Response => {
      const clone = copy.clone.bind(copy);
      return Object.defineProperties(copy, {
        url: { value: url },
        redirected: { value: redirected },
        clone: { value: () => asFetched(clone()) },
      });
    };
    return asFetched(made);
  },
});

const request = kind<Request>({
  write(value, writing) {
    const { method, url, body, bodyUsed } = value;
    // Its boundary is drawn anew each time.
    const isForm = /^multipart\/form-data/.test(value.headers.get('content-type') ?? '');
    const fields: Fields = {
      method,
      url,
      headers: pairsOf(value.headers).filter(([name]) => !isForm || name !== 'content-type'),
    };
    if (!body || bodyUsed) return fields;
    if (!isForm) return withContent(fields, () => value.clone(), writing);
    writing.later(async () => {
      const parts = Array.from(await value.clone().formData(), async ([key, part]) => [
        key,
        typeof part === 'string'
          ? part
          : {
              $: 'File',
              name: part.name,
              type: part.type,
              content: writing.part(Buffer.from(await part.arrayBuffer()), key),
            },
      ]);
      fields.content = { $: 'FormData', entries: await Promise.all(parts) };
    });
    return fields;
  },
  read: ({ method, url, headers, content }, reading) =>
    new (classOf('Request'))(
      url as string,
      { method, headers, body: content && reading.part(content) } as RequestInit,
    ),
});

export const BODIES = {
  Response: response,
  Request: request,
  Blob: kind<Blob>({
    write: (value, writing) => withContent({ type: value.type }, () => value, writing),
    read: (stored, reading) =>
      new (classOf('Blob'))(partsOf(stored, reading), { type: stored.type as string }),
  }),
  File: kind<File>({
    write: (value, writing) =>
      withContent({ name: value.name, type: value.type }, () => value, writing),
    read: (stored, reading) =>
      new (classOf('File'))(partsOf(stored, reading), stored.name as string, {
        type: stored.type as string,
      }),
  }),
  FormData: kind<FormData>({
    write: (value, writing) => ({
      entries: Array.from(value, ([key, part]) => [key, writing.part(part, key)]),
    }),
    read({ entries }, reading) {
      const form = new (classOf('FormData'))();
      for (const [key, part] of entries as [string, Stored][])
        form.append(key, reading.part(part) as Pairs[0][1]);
      return form;
    },
  }),
};
