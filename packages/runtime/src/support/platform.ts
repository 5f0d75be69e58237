import { hub } from './meeting';

type BuiltinLoader = (name: string) => unknown;

interface NodeProcess {
  env?: object;
  platform?: string;
  getBuiltinModule?: BuiltinLoader;
}

export const nodeProcess = (globalThis as { process?: NodeProcess }).process;
const { getBuiltinModule } = nodeProcess ?? {};

/** A module of Node, or undefined on another platform. An import would keep the runtime out of browsers. */
export const nodeModule = (name: string): unknown =>
  (getBuiltinModule ?? hub.runner?.loadBuiltin)?.(`node:${name}`);

/** False also where the platform cannot tell. */
export const isProxy = (value: unknown): boolean =>
  (nodeModule('util') as typeof import('node:util') | undefined)?.types.isProxy(value) === true;
