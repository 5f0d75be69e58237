// Helpers that keep no state, for any package. This does not load the runtime, and must not make the hub:
// Jest would copy one in its main realm to each test file.
export type { AnyFunction } from './protocol/hub';
export * from './support/call-sites';
export * from './support/errors';
export * from './support/nearest';
export * from './support/noticed';
export * from './support/options';
export * from './support/preview';
export * from './support/reflect';
export * from './support/restorable';
export * from './support/selectors';
export * from './support/switches';
