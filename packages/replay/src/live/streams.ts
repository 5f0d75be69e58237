// A platform function takes only a real stream. So a stream's stand-in is one, which gets its chunks
// from the scope's or from the recording. Any other member of it is a use of a handle.
import { Readable } from 'node:stream';
import { printable, quote, type AnyFunction } from '@indirections/runtime/for-all';
import { failure, type Edge } from '../calls/edge';
import type { LiveNode } from '../calls/model';
import { give, take } from '../calls/values';
import { AGAIN } from '../file/format';
import { platformClass } from '../values/classes';
import type { Handle } from './handle';
import { callerOf } from './uses';

type Step = { done: true } | { done?: false; value: unknown };

/** The chunks of one stream, as they are asked for. */
class Chunks {
  private played = 0;
  private readonly node: LiveNode;

  constructor(
    private readonly edge: Edge,
    private readonly handle: Handle,
  ) {
    this.node = handle.node;
  }

  get isExhausted(): boolean {
    return !this.handle.real && this.played === this.node.chunks!.length && !this.node.ends;
  }

  /** Its reader wants a chunk that is not there yet. On replay it gives the error, where it did not wait then. */
  starve(): Error | undefined {
    if (this.handle.real) this.node.waited = true;
    if (!this.isExhausted || this.node.waited) return undefined;
    const { name, file } = this.edge.recording;
    return failure(
      `${printable(this.handle.label)} is read beyond its ${this.played} chunks, and the rest is not in the recording of ${quote(name)} in ${quote(file.path)}. If that is right, ${AGAIN}.`,
    );
  }

  /** Undefined where the recording has no more. */
  play(): Step | undefined {
    const { chunks = [], ends } = this.node;
    if (this.played < chunks.length)
      return { value: give(this.edge, this.handle.label, chunks[this.played++]!) };
    if (typeof ends === 'object') throw give(this.edge, this.handle.label, ends.throws);
    return ends && { done: true };
  }

  note(step: Step): Step {
    const { node } = this;
    delete node.waited;
    if (step.done) return ((node.ends = true), step);
    const { stored, given } = take(
      this.edge,
      this.handle.label,
      step.value,
      `chunk[${node.chunks!.length}]`,
    );
    node.chunks!.push(stored);
    return { value: given };
  }

  noteError(error: unknown, isAsked: boolean): unknown {
    const { stored, given } = take(this.edge, this.handle.label, error, 'error');
    this.node.ends = { throws: stored, ...(!isAsked && { unasked: true }) };
    return given;
  }
}

/** What the stream's own class lacks is asked of the handle. Node's own probing is not. */
function withOtherMembers<Stream extends object>(stream: Stream, handle: Handle): Stream {
  const base = Object.getPrototypeOf(stream) as object;
  const get = (_: object, key: string | symbol, receiver: object): unknown => {
    if (key in base || typeof key === 'symbol') return Reflect.get(base, key, receiver);
    const caller = callerOf(get);
    return caller?.kind === 'node' && key !== 'write' && key !== 'end'
      ? undefined
      : handle.get(key, caller);
  };
  const isSubclass = (): boolean => Object.prototype.isPrototypeOf.call(base, handle.prototype);
  const prototype = new Proxy(
    {},
    {
      get,
      has: (_, key) => key in base,
      set: (_, key, value, receiver) => Reflect.set(base, key, value, receiver),
      getPrototypeOf: () => (isSubclass() ? handle.prototype : base),
    },
  );
  handle.self = stream;
  return Object.setPrototypeOf(stream, prototype) as Stream;
}

export function webStream(edge: Edge, handle: Handle): object {
  const [chunks, real] = [new Chunks(edge, handle), handle.real as ReadableStream | undefined];
  let reader: ReadableStreamDefaultReader | undefined;
  const next = async (): Promise<Step> => {
    const error = chunks.starve();
    if (error) throw error;
    if (!real) return chunks.play() ?? new Promise(() => {});
    return edge.side
      .inside(() => (reader ??= real.getReader()).read())
      .then(
        (step) => chunks.note(step as Step),
        (cause) => Promise.reject(chunks.noteError(cause, true)),
      );
  };
  let isCancelled = false;
  const source = {
    async pull(controller: ReadableStreamDefaultController): Promise<void> {
      const step = await next();
      if (isCancelled) return;
      if (step.done) controller.close();
      else controller.enqueue(step.value);
    },
    cancel: (reason: unknown) => (
      (isCancelled = true),
      edge.side.inside(() => (reader ?? real)?.cancel(reason))
    ),
  };
  const Stream = platformClass('ReadableStream') as typeof ReadableStream;
  return withOtherMembers(new Stream(source, { highWaterMark: 0 }), handle);
}

const OWN_EVENTS = /^(?:data|end|error|close|readable|pause|resume|newListener|removeListener)$/;

export function nodeStream(edge: Edge, handle: Handle): object {
  const [chunks, real] = [new Chunks(edge, handle), handle.real as Readable | undefined];
  const { objectMode, encoding, ends } = handle.node;
  let isAsked = false;
  const deliver = (step: () => Step | undefined): void =>
    edge.side.outside(() => {
      try {
        const next = step();
        if (next) stream.push(next.done ? null : next.value);
      } catch (error) {
        stream.destroy(error as Error);
      }
    });
  const listen = (): void => {
    real!.on('data', (value) => (real!.pause(), deliver(() => chunks.note({ value }))));
    real!.on('end', () => deliver(() => chunks.note({ done: true })));
  };
  const stream = new Readable({
    objectMode,
    encoding: encoding as BufferEncoding,
    // Otherwise it would read ahead, and join chunks as timing has it.
    highWaterMark: 0,
    read() {
      if (!real) return void Promise.resolve().then(() => deliver(() => chunks.play()));
      edge.side.inside(() => (isAsked || listen(), real.resume()));
      isAsked = true;
    },
    destroy: (error, done) => (edge.side.inside(() => real?.destroy()), done(error)),
  });
  real?.on(
    'error',
    (error) =>
      stream.destroyed ||
      edge.side.outside(() => stream.destroy(chunks.noteError(error, isAsked) as Error)),
  );
  if (!real && typeof ends === 'object' && ends.unasked)
    void Promise.resolve().then(() => deliver(() => chunks.play()));
  const { read, on } = Readable.prototype as unknown as Record<'read' | 'on', AnyFunction>;
  const methods = {
    read(size?: number): unknown {
      const chunk: unknown = read.call(stream, size);
      const error =
        chunk === null && size !== 0 && !stream.destroyed && !handle.node.ends
          ? chunks.starve()
          : undefined;
      if (error) stream.destroy(error);
      return chunk;
    },
    on(this: void, name: string, listener: AnyFunction): unknown {
      if (OWN_EVENTS.test(String(name)) || callerOf(methods.on)?.file.startsWith('node:internal'))
        return on.call(stream, name, listener);
      return handle.call('.on()', [name, listener], (source, given) =>
        (source as Readable).on(...(given as [string, AnyFunction])),
      );
    },
  };
  for (const [key, value] of Object.entries(methods))
    Object.defineProperty(stream, key, { value, writable: true, configurable: true });
  return withOtherMembers(stream, handle);
}
