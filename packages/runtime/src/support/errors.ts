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

/** So that an error found later points at the line that made the setting. */
export const thrownFrom = (origin: Error, error: Error): Error =>
  Object.assign(error, { stack: origin.stack?.replace(/^Error:? ?/, () => String(error)) });
