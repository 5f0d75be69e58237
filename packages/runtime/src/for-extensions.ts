// How `logs`, `replay` and `remote` reach the runtime. This loads it, as a file of its own.
import '@indirections/runtime';
import { HUB_KEY, type Hub } from './protocol/hub';
import type { Internals } from './start/internals';

export const { internals } = (Reflect.get(globalThis, HUB_KEY) as Hub).runtime as {
  internals: Internals;
};

export type { Intercepted } from './api/intercept';
export type { Caller } from './calls/callers';
export type { Doubt } from './contexts/doubts';
export type { TestFacts, TestRun } from './contexts/test-facts';
export type { TestFile } from './protocol/runner';
export type { Checked, DefaultCall, Scope } from './targets/types';
export type { Internals };
