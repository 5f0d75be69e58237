const MOST_FRAMES = 30;

/** The frames beneath the call of `callee`, innermost first, where the engine offers them. */
export function callSites(callee: (...args: never[]) => unknown = callSites): NodeJS.CallSite[] {
  /* eslint-disable-next-line @typescript-eslint/unbound-method -- only put back */
  const { prepareStackTrace, stackTraceLimit } = Error;
  const unformatted = (_: Error, frames: unknown): unknown => frames;
  Object.assign(Error, { prepareStackTrace: unformatted, stackTraceLimit: MOST_FRAMES });
  const trace: { stack?: unknown } = {};
  (Error as Partial<ErrorConstructor>).captureStackTrace?.(trace, callee);
  const frames = trace.stack;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return Array.isArray(frames) ? (frames as NodeJS.CallSite[]) : [];
}
