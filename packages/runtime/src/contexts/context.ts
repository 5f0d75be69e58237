import { settleOverlays } from '../support/overlay';
import { Carrier } from './carrier';
import type { Doubt } from './doubts';
import type { TestFacts } from './test-facts';

/** An async flow: the whole program, or what one `isolate(fn)` or concurrent test runs. */
export interface AsyncFlow {
  parent: AsyncFlow | undefined;
  /** Its open contexts, outermost first. */
  contexts: Context[];
}

export interface Context {
  flow: AsyncFlow;
  /** Seen by its flow alone, not by everything. */
  confined: boolean;
  /** The context of the test it was opened in, which may be itself. */
  test: Context | undefined;
  /** For a test. */
  facts?: TestFacts;
  /** For a subtest: the test that it is part of. */
  outerTest?: Context;
  /** Each undoes one setting. `failed` tells whether the code in the context failed. */
  undos: Set<(failed: boolean) => void>;
  /** Each throws if a setting turned out to name nothing. */
  checks: Set<() => void>;
  doubts: Doubt[];
}

/** What follows running code across its awaits. */
export interface Position {
  flow: AsyncFlow;
  /** One entry for each `executeOriginal` it is inside. */
  suspensions: { active: boolean }[];
  /** For each `trace` it is inside, the list that its next call joins. */
  traced?: ReadonlyMap<object, object[]>;
}

export const carrier = new Carrier<Position>();

export const rootFlow: AsyncFlow = { parent: undefined, contexts: [] };
const rootPosition: Position = { flow: rootFlow, suspensions: [] };
const live = new Set<Context>();

export const openTests = (): Context[] => [...live].filter((context) => context.test === context);

export const currentPosition = (): Position => carrier.current ?? rootPosition;

function contextAt(flow: AsyncFlow): Context | undefined {
  // Code that outlives its flow falls back to the nearest context that is still open.
  return flow.contexts[flow.contexts.length - 1] ?? (flow.parent && contextAt(flow.parent));
}

export const currentContext = (): Context => contextAt(currentPosition().flow) ?? fileContext;

export function openContext(
  flow: AsyncFlow,
  options: { confined: boolean; isTest: boolean },
): Context {
  const context: Context = {
    flow,
    confined: options.confined,
    test: contextAt(flow)?.test,
    undos: new Set(),
    checks: new Set(),
    doubts: [],
  };
  if (options.isTest) context.test = context;
  flow.contexts.push(context);
  live.add(context);
  return context;
}

/** For the settings that outlast a test file, where several files share a realm. */
export const workerContext = openContext(rootFlow, { confined: false, isTest: false });
export const fileContext = openContext(rootFlow, { confined: false, isTest: false });

/** Whether what is set in `context` now is set by a hook, for whichever tests come. */
export const isInHook = ({ test }: Context): boolean => !test || test.facts?.isInHook?.() === true;

export const isOpen = (context: Context): boolean => live.has(context);

export function isWithin(flow: AsyncFlow | undefined, ancestor: AsyncFlow): boolean {
  while (flow && flow !== ancestor) flow = flow.parent;
  return flow !== undefined;
}

export function sees(flow: AsyncFlow, context: Context): boolean {
  if (context.confined) return isWithin(flow, context.flow);
  if (flow === rootFlow || context.test !== context) return true;
  // Jest 29 runs concurrent tests alongside the others, whose settings must not reach them.
  let test = contextAt(flow)?.test;
  if (!test?.confined) return true;
  while (test && test !== context) test = test.outerTest;
  return test !== undefined;
}

/** Whether the running code is part of no test, while `context` is that of a concurrent one. It may be working for that. */
export const isStray = (context: Context): boolean =>
  context.test?.confined === true && currentContext().test === undefined;

/** Undoes everything, newest first, before any check may throw. */
function clear(contexts: Context[], failed: boolean): void {
  const checks = contexts.flatMap((context) => [...context.checks]);
  for (const context of contexts.reverse()) {
    const undos = [...context.undos].reverse();
    context.undos.clear();
    context.checks.clear();
    for (const undo of undos) undo(failed);
  }
  settleOverlays();
  // After a failure, a second error would hide the first.
  if (!failed) for (const check of checks) check();
}

function close(contexts: Context[], failed: boolean): void {
  for (const context of contexts) {
    const doubts = context.doubts.splice(0).filter(({ isUnused }) => isUnused?.() ?? true);
    if (context.test && context.test !== context) context.test.doubts.push(...doubts);
    if (context === fileContext) continue;
    live.delete(context);
    context.flow.contexts.splice(context.flow.contexts.indexOf(context), 1);
  }
  clear(contexts, failed);
}

/** Ends `context`, and those that were left open inside it. */
export function endContext(context: Context, failed: boolean): void {
  if (!live.has(context)) return;
  if (context.test === context) {
    close(
      [...live].filter((other) => other.test === context),
      failed,
    );
  } else {
    close(context.confined ? [...context.flow.contexts] : [context], failed);
  }
}

/** Ends `context`, and all that were opened after it in its flow. */
export function endFrom(context: Context): void {
  const { contexts } = context.flow;
  if (live.has(context)) close(contexts.slice(contexts.indexOf(context)), false);
}

/** The test's own, and those around it. */
export const contextsOfTest = (test: Context): Context[] =>
  [...live].filter((other) => other.test === test || !other.test);

/** For the end of a test file. */
export function endAllContexts(): void {
  // A test that is still open has timed out.
  for (const context of openTests().reverse()) endContext(context, true);
  close(
    [...live].filter((context) => context !== workerContext),
    false,
  );
}

/** For a runner that loads its set-up files once for many test files. What those have set so far then outlasts each file. */
export function keepSetUpSettings(): void {
  for (const undo of fileContext.undos) workerContext.undos.add(undo);
  fileContext.undos.clear();
}

export function restoreVisible(): void {
  const { flow } = currentPosition();
  clear(
    [...live].filter((context) => sees(flow, context)),
    false,
  );
}

/** Gives `undo` to a context. The returned function runs it early; it never runs twice. */
export function undoAtEnd(context: Context, undo: (failed: boolean) => void): () => void {
  context.undos.add(undo);
  return () => {
    // `keepSetUpSettings` may have moved it.
    if (context.undos.delete(undo) || workerContext.undos.delete(undo)) undo(false);
  };
}
