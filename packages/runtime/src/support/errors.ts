/** A mistake in set-up or use. Its message gives the cause and the cure. */
export class IndirectionsError extends Error {
  override name = 'IndirectionsError';
}

/** Thrown by a function whose default behaviour is `Behavior.NotImplemented`. */
export class NotImplementedError extends Error {
  override name = 'NotImplementedError';
  /** The id of the function that was called. */
  readonly id: string;

  constructor(id: string, message = `${id} is not implemented.`) {
    super(message);
    this.id = id;
  }
}

const Errors: { stackTraceLimit?: number } = Error;
const MAX_OWN_FRAMES = 30;

/** Marks the place of a setting, from deep within the runtime, whose frames would fill a stack of the usual length. */
export function markOrigin(moreFrames = MAX_OWN_FRAMES): Error {
  const { stackTraceLimit: limit } = Errors;
  try {
    if (limit) Reflect.set(Errors, 'stackTraceLimit', limit + moreFrames);
    return new Error();
  } finally {
    if (Errors.stackTraceLimit !== limit) Errors.stackTraceLimit = limit;
  }
}

/** So that an error found later points at the line that made the setting. */
export const thrownFrom = <Thrown extends Error>(origin: Error, error: Thrown): Thrown =>
  Object.assign(error, {
    stack: origin.stack
      ?.replace(/\n +at .*[\\/]indirections[\\/]dist[\\/].*/g, '')
      .replace(/^Error:? ?/, () => String(error)),
  });
