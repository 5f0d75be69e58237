// V8 counts every block of the compiled code, a guard's too. This runs in Jest's main realm, and
// takes ours out of what the runtime reports, whichever `runtime` the project has.
import { INSERTIONS_KEY, withoutInsertions, type Insertions } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { createRequire, loadLater, readFileSync } from '@indirections/runtime/for-node';
import { writeWhole } from '../compiling/disk-cache';
import { unwrapDefault } from './modules';
import { asCountingRuntime, findCountedTransformers, type CountedFile } from './private';
import type * as UnderCoverage from './under-coverage';

const PATCHED = Symbol.for('indirections.coverage');

/** Jest's reporter gets the ranges, the lines and the source map of the text without ours. */
function withoutGuards(counted: CountedFile): CountedFile {
  const { codeTransformResult: transformed, result } = counted;
  const mapPath = transformed?.sourceMapPath;
  const text = mapPath ? attempt(() => readFileSync(mapPath, 'utf8')) : undefined;
  if (!transformed || !text?.includes(INSERTIONS_KEY)) return counted;
  const { [INSERTIONS_KEY]: insertions, ...map } = JSON.parse(text) as {
    [INSERTIONS_KEY]?: Insertions;
  };
  if (!insertions) return counted;
  const { plain } = insertions;
  const sourceMapPath = plain ? `${mapPath}.plain` : null;
  if (plain) writeWhole(sourceMapPath!, JSON.stringify({ ...map, mappings: plain.mappings }));
  const code = plain?.lineLengths.map((length) => '.'.repeat(length)).join('\n') ?? '';
  const functions = withoutInsertions(result.functions, insertions, transformed.wrapperLength);
  return {
    ...counted,
    codeTransformResult: { ...transformed, code, sourceMapPath },
    result: { ...result, functions },
  };
}

const prepared = new WeakSet<object>();

/** For babel-jest with our plugin in the Babel config, where no transform of ours is around it. */
function prepareTransformers(runtime: object): void {
  if (prepared.has(runtime)) return;
  prepared.add(runtime);
  for (const entry of findCountedTransformers(runtime)) {
    const { isReadyForCoverage, underCoverage } = loadLater<typeof UnderCoverage>(
      './jest-under-coverage.cjs',
    );
    if (!isReadyForCoverage(entry.transformer))
      entry.transformer = underCoverage(entry.transformer);
  }
}

export function hideGuardsFromV8(): void {
  const { cache } = createRequire();
  for (const file of Object.keys(cache).filter((name) =>
    /[\\/]jest-runtime[\\/]build[\\/]index\.js$/.test(name),
  )) {
    const exported = unwrapDefault<{ prototype?: unknown }>(cache[file]!.exports);
    const prototype = asCountingRuntime(exported.prototype);
    if (!prototype || Object.hasOwn(prototype, PATCHED)) continue;
    const { getAllV8CoverageInfoCopy: real, unstable_shouldLoadAsEsm: isEsm } = prototype;
    Object.defineProperty(prototype, PATCHED, { value: true });
    prototype.getAllV8CoverageInfoCopy = function () {
      return real.call(this).map(withoutGuards);
    };
    prototype.unstable_shouldLoadAsEsm = function (path) {
      prepareTransformers(this);
      return isEsm.call(this, path);
    };
  }
}
