import type { AnyFunction } from '../protocol';
import { isObject } from '../support/reflect';

const CUSTOM = Symbol.for('nodejs.util.promisify.custom');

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

/** `exec` and `execFile` bring a promise form of their own, which would go round the stand-in. */
export function promisifyTraps(id: string): ProxyHandler<AnyFunction> | undefined {
  if (!/^child_process\.exec(File)?$/.test(id)) return undefined;
  return {
    get: (real, key, standIn: AnyFunction): unknown =>
      key === CUSTOM ? promisifyProcess(standIn) : Reflect.get(real, key),
  };
}
