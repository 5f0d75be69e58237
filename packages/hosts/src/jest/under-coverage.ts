// Under coverage a file is compiled and counted as without us, and its guards are written into the result.
import { deferGuards, type Settings } from '@indirections/core';
import { guardForCoverage, guardLast, splitMap } from '@indirections/swc-plugin/internal';
import { withInlineMap, type Compiled } from '@indirections/swc-plugin/internal';
import type { AddCounters } from './istanbul';
import type { JestOptions, Step, Transformed, Transformer } from './types';

type Given = Parameters<Step<unknown>>;

const countsWithV8 = ({ collectCoverage, coverageProvider }: JestOptions): boolean =>
  collectCoverage === true && coverageProvider === 'v8';

export const joined = ({ code, map }: Compiled): Transformed =>
  map ? { code: withInlineMap(code, map), map } : { code };

/** Several of our entries have a copy of this file. */
const WRAPPED = Symbol.for('indirections.underCoverage');

export const isReadyForCoverage = (transformer: object): boolean => WRAPPED in transformer;

/** `addCounters` is given for a transformer that leaves Istanbul to Jest, which would count our text too. */
export function underCoverage(inner: Transformer, addCounters?: AddCounters): Transformer {
  const goesLast = (jest: JestOptions): boolean =>
    countsWithV8(jest) || (jest.instrument === true && addCounters !== undefined);

  function finish(output: Transformed, settings: Settings | undefined, given: Given): Transformed {
    const [text, filename, jest] = given;
    const compiled = splitMap(output);
    if (countsWithV8(jest)) {
      const plain = { ...compiled, text: output.code };
      return (settings && guardForCoverage({ filename, text }, plain, settings)) ?? output;
    }
    const counted = addCounters!(compiled, filename, jest);
    // Without the compiler's map, Istanbul's leads to the compiler's output and not to the source.
    const traced =
      compiled.map || compiled.code === text ? counted : { ...counted, map: undefined };
    return joined(settings ? guardLast({ filename, text }, traced, settings) : traced);
  }

  // Jest's own part of a key does not tell V8's coverage from none.
  const keyWith = (key: string, jest: JestOptions): string =>
    countsWithV8(jest) ? `${key}v8` : key;

  const transformer: Transformer = {
    canInstrument: inner.canInstrument === true || addCounters !== undefined,
    process(...given) {
      if (!goesLast(given[2])) return inner.process(...given);
      const { deferral, end } = deferGuards(given[1]);
      try {
        const output = inner.process(...given);
        end();
        return finish(output, deferral.settings, given);
      } finally {
        end();
      }
    },
    async processAsync(...given) {
      if (!goesLast(given[2])) return inner.processAsync(...given);
      const { deferral, end } = deferGuards(given[1]);
      return finish(await inner.processAsync(...given).finally(end), deferral.settings, given);
    },
    getCacheKey: (...given) => keyWith(inner.getCacheKey(...given), given[2]),
    getCacheKeyAsync: async (...given) =>
      keyWith(
        await (inner.getCacheKeyAsync
          ? inner.getCacheKeyAsync(...given)
          : inner.getCacheKey(...given)),
        given[2],
      ),
  };
  return Object.defineProperty(transformer, WRAPPED, { value: true });
}
