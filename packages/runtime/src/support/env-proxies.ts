// Under a fence on the environment, the project's code gets a Proxy in place of `process.env`.
import { isObject } from './reflect';

const envsByProxy = new WeakMap<object, object>();

export const rememberEnvProxy = (proxy: object, env: object): void =>
  void envsByProxy.set(proxy, env);

/** The object that `value` is our Proxy of, or else `value`. */
export const realEnv = <Value>(value: Value): Value =>
  (isObject(value) && (envsByProxy.get(value) as Value)) || value;

export const isEnv = (value: object): boolean =>
  envsByProxy.has(value) || value === realEnv(globalThis.process?.env);
