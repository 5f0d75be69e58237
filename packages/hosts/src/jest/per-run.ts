import type { Settings } from '@indirections/core';
import { createHash } from '@indirections/runtime/for-node';
import { noteProject } from './project-facts';
import type { JestOptions } from './types';

/**
 * Jest asks for a key for each import of each test file, and the files that the answer depends on
 * change only between runs. Each run has a config object of its own.
 */
export function perRun<Value>(read: (jest: JestOptions) => Value): (jest: JestOptions) => Value {
  const values = new WeakMap<object, Value>();
  return (jest) => {
    if (!values.has(jest.config)) values.set(jest.config, read(jest));
    return values.get(jest.config)!;
  };
}

/** `key` covers all that the output depends on, but for the file itself. */
export function cacheKeyOf(
  { key, settings }: { key: string; settings: Settings },
  source: string,
  filename: string,
  jest: JestOptions,
): string {
  noteProject(filename, { config: jest.config, settings });
  return createHash('sha1')
    .update(JSON.stringify([key, filename, jest.instrument, jest.supportsStaticESM]))
    .update(source)
    .digest('hex');
}
