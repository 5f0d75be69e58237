import { hub } from './meeting';
import { nodeAtLoad, type NodeAtLoad } from './node-at-load';

type BuiltinLoader = (name: string) => unknown;

interface NodeProcess {
  env?: object;
  platform?: string;
  cwd?: () => string;
  getBuiltinModule?: BuiltinLoader;
}

export const nodeProcess = (globalThis as { process?: NodeProcess }).process;
const { getBuiltinModule } = nodeProcess ?? {};

export const isWindows: boolean = nodeProcess?.platform === 'win32';

/** A module of Node, or undefined on another platform. An import would keep the runtime out of browsers. */
export const nodeModule = (name: string): unknown =>
  (getBuiltinModule ?? hub.runner?.loadBuiltin)?.(`node:${name}`);

/** Node's functions, free of any spy of the test's. Undefined on another platform. */
export const unspiedNode = (): NodeAtLoad | undefined =>
  (getBuiltinModule ?? hub.runner?.loadBuiltin) && nodeAtLoad(nodeModule);

let ownProcess: NodeJS.Process | undefined;

/** Node's own `process`. Jest gives each test file a copy, which never exits. */
export const mainProcess = (): NodeJS.Process | undefined =>
  (ownProcess ??= unspiedNode()?.vm.runInThisContext('globalThis.process') as
    NodeJS.Process | undefined);

/** False also where the platform cannot tell. */
export const isProxy = (value: unknown): boolean =>
  (nodeModule('util') as typeof import('node:util') | undefined)?.types.isProxy(value) === true;
