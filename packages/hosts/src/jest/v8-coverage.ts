// V8 counts every block of the compiled code, a guard's too. This runs in Jest's main realm, and
// takes ours out of what the runtime reports, whichever `runtime` the project has.
import { ownTextIn } from '@indirections/core';
import { createRequire } from '@indirections/runtime/for-node';
import { unwrapDefault } from './modules';
import { asCountingRuntime, type CountedFile } from './private';

const PATCHED = Symbol.for('indirections.coverage');

function withoutGuards(counted: CountedFile): CountedFile {
  const { code = '', wrapperLength = 0 } = counted.codeTransformResult ?? {};
  const isOurs = ownTextIn(code);
  if (!isOurs) return counted;
  const functions = counted.result.functions.flatMap((fn) => {
    const ranges = fn.ranges.filter(
      ({ startOffset }) => startOffset <= wrapperLength || !isOurs(startOffset - wrapperLength),
    );
    // An unnamed function of ours may hold the user's code. The first range has to stand for the whole.
    return ranges[0] === fn.ranges[0]
      ? { ...fn, ranges }
      : ranges.map((range) => ({ ...fn, functionName: '', ranges: [range] }));
  });
  return { ...counted, result: { ...counted.result, functions } };
}

export function hideGuardsFromV8(): void {
  const { cache } = createRequire();
  for (const file of Object.keys(cache).filter((name) =>
    /[\\/]jest-runtime[\\/]build[\\/]index\.js$/.test(name),
  )) {
    const exported = unwrapDefault<{ prototype?: unknown }>(cache[file]!.exports);
    const prototype = asCountingRuntime(exported.prototype);
    if (!prototype || Object.hasOwn(prototype, PATCHED)) continue;
    const real = prototype.getAllV8CoverageInfoCopy;
    Object.defineProperty(prototype, PATCHED, { value: true });
    prototype.getAllV8CoverageInfoCopy = function () {
      return real.call(this).map(withoutGuards);
    };
  }
}
