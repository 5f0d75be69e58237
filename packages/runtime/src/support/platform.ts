type BuiltinLoader = (name: string) => unknown;

interface NodeProcess {
  env?: object;
  getBuiltinModule?: BuiltinLoader;
}

export const nodeProcess = (globalThis as { process?: NodeProcess }).process;

// An import of a Node module would keep the runtime out of browsers.
let loader: BuiltinLoader | undefined = nodeProcess?.getBuiltinModule;

/** For hosts that can load Node's modules where `process.getBuiltinModule` is missing. */
export function provideBuiltins(load: BuiltinLoader): void {
  loader ??= load;
}

/** A module of Node, or undefined on another platform. */
export const nodeModule = (name: string): unknown => loader?.(`node:${name}`);

/** False also where the platform cannot tell. */
export const isProxy = (value: unknown): boolean =>
  (nodeModule('util') as typeof import('node:util') | undefined)?.types.isProxy(value) === true;
