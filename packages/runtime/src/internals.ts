// How the packages that build on the runtime reach it. It is built as a file of its own.
import '@indirections/runtime';
import { HUB_KEY, type Hub } from './protocol';
import type * as shared from './shared';

export const { internals } = (Reflect.get(globalThis, HUB_KEY) as Hub).runtime as typeof shared;
export type { Intercepted } from './api/intercept';
export type { TestFacts } from './contexts/test-run';
export type { Doubt } from './contexts/doubts';
export type { Internals } from './shared';
export type { TestFile } from './runner';
