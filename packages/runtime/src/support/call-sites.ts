const MOST_FRAMES = 30;

const Errors: Partial<ErrorConstructor> = Error;
const unformatted = (_: Error, frames: unknown): unknown => frames;

/** The frames beneath the call of `callee`, innermost first, where the engine offers them. */
export function callSites(
  callee: (...args: never[]) => unknown = callSites,
  most = MOST_FRAMES,
): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Errors;
  const hadFormat = 'prepareStackTrace' in Errors;
  const trace: { stack?: unknown } = {};
  if (!Errors.captureStackTrace || Object.isFrozen(Errors)) return [];
  try {
    Errors.prepareStackTrace = unformatted;
    Errors.stackTraceLimit = most;
    Errors.captureStackTrace(trace, callee);
    return Array.isArray(trace.stack) ? (trace.stack as NodeJS.CallSite[]) : [];
  } finally {
    // With no call, for which the stack may have no room.
    Errors.stackTraceLimit = stackTraceLimit;
    if (hadFormat) Errors.prepareStackTrace = prepareStackTrace;
    else delete Errors.prepareStackTrace;
  }
}
