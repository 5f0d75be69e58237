// Jest's users save a function ahead of `jest.spyOn`, to call it from their implementation:
//
//   const original = cart.total;
//   spy(cart, 'total').mockImplementation((net) => original(net) + 1);
//
// With a guard, what they saved is the target itself. Only the place of the call tells it apart from
// one that the implementation causes, as by running a callback, which must still be answered.
import type { Site } from '../calls/model';
import { fileOf, plainPath, startOf } from '../externals/locate';
import type { AnyFunction } from '../protocol';
import { escapeRegExp } from '../selectors';
import { callSites } from '../support/call-sites';
import { apply, isPromise, sourceOf } from '../support/reflect';

/** Whether the running call of a guarded function is written inside `body`. */
function isWrittenIn(body: AnyFunction, start: { line: number; column: number }): boolean {
  const frames = callSites();
  const outside = frames.filter((frame) => frame.getFileName() !== frames[0]!.getFileName());
  // A field's initialiser has a frame above its constructor's.
  const caller = outside[outside[0]?.getFunctionName()?.startsWith('<') ? 2 : 1];
  if (!caller) return false;
  const lines = sourceOf(body).split('\n');
  const [line, column] = [caller.getLineNumber()! - 1 - start.line, caller.getColumnNumber()! - 1];
  const at = line === 0 ? column - start.column : column;
  const isInside = line >= 0 && line < lines.length && at >= 0 && at <= lines[line]!.length;
  return isInside && plainPath(caller.getFileName() ?? '') === fileOf(body);
}

/** An implementation that calls the function by its own name means to recurse. */
function namesTarget(body: AnyFunction, { name, kind }: Site): boolean {
  const own = name.split('.').at(kind === 'constructor' ? -2 : -1)!;
  const source = sourceOf(body);
  return (
    new RegExp(`\\b${escapeRegExp(own)}\\)?\\(`).test(source) && !source.includes('requireActual')
  );
}

export interface Implementation {
  run: AnyFunction;
  /** Whether the running call is its own call of the saved original. */
  isCallingOriginal: (site: Site) => boolean;
}

export function implementation(body: AnyFunction): Implementation {
  let unfinished = 0;
  let start: ReturnType<typeof startOf>;
  const finish = (): void => void unfinished--;
  return {
    run(...args: unknown[]): unknown {
      let result: unknown;
      unfinished++;
      try {
        return (result = apply(body, this, args));
      } finally {
        if (isPromise(result)) result.then(finish, finish);
        else finish();
      }
    },
    isCallingOriginal(site) {
      if (unfinished === 0 || !site.module || namesTarget(body, site)) return false;
      start ??= startOf(body);
      return start !== undefined && isWrittenIn(body, start);
    },
  };
}
