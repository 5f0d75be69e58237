import type { AnyFunction } from '../protocol/hub';
import { isObject } from '../support/reflect';
import { PROMISIFIED } from './bound';

const promisifyProcess =
  (run: AnyFunction) =>
  (...args: unknown[]): Promise<unknown> => {
    let child: unknown;
    const promise = new Promise((resolve, reject) => {
      child = run(...args, (error: Error | null, stdout: unknown, stderr: unknown) => {
        if (error) reject(Object.assign(error, { stdout, stderr }));
        // Mocks written for `promisify` often hand over the finished object.
        else resolve(isObject(stdout) && 'stdout' in stdout ? stdout : { stdout, stderr });
      });
    });
    return Object.assign(promise, { child });
  };

/**
 * `exec` and `execFile` bring a promise form of their own, which would go round the stand-in.
 * It is a read-only property, so not even a proxy may answer with another.
 */
export function keptUnderPromisify(id: string, standIn: AnyFunction): AnyFunction {
  if (!/^child_process\.exec(File)?$/.test(id)) return standIn;
  const run = (...args: unknown[]): unknown => standIn(...args);
  return Object.assign(run, { [PROMISIFIED]: promisifyProcess(run) });
}
