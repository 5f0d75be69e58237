import { createHash } from 'node:crypto';
import { noteSetUpFiles } from './set-up-files';
import type { JestOptions } from './types';

/**
 * Jest asks for a key for each import of each test file, and the files that the answer depends on
 * change only between runs. Each run has a config object of its own.
 */
export function perRun<Value>(read: (jest: JestOptions) => Value): (jest: JestOptions) => Value {
  const values = new WeakMap<object, Value>();
  return (jest) => {
    if (!values.has(jest.config)) {
      noteSetUpFiles(jest.config);
      values.set(jest.config, read(jest));
    }
    return values.get(jest.config)!;
  };
}

/** `projectKey` covers all that the output depends on, but for the file itself. */
export const cacheKeyOf = (
  projectKey: string,
  source: string,
  filename: string,
  jest: JestOptions,
): string =>
  createHash('sha1')
    .update(JSON.stringify([projectKey, filename, jest.instrument, jest.supportsStaticESM]))
    .update(source)
    .digest('hex');
