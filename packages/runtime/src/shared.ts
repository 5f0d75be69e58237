// The runtime may load many times: as ES module and as CommonJS, and after each module reset.
// The first copy does the work for all, so there is one state and one NotImplementedError.
import { reveal } from './api/bindings';
import { fake } from './api/fake';
import { intercept } from './api/intercept';
import { isBookkeeping, undisturbed } from './calls/choose';
import { classNamed, hasPrivateState, nameOfClass } from './classes';
import { failAtEnd } from './contexts/doubts';
import { openHook, runningTest } from './contexts/hooks';
import { listeners } from './contexts/test-run';
import type { TestFile } from './runner';
import { nodeModule } from './support/platform';
import { proxy, setDefault } from './api/defaults';
import { replace, spy, wrap } from './api/replace';
import { replaceValue } from './api/replace-value';
import { trace } from './api/trace';
import { activity } from './calls/perform';
import { isStrict } from './contexts/strict';
import { latestModules } from './modules';
import {
  carrier,
  currentContext,
  currentPosition,
  rootFlow,
  sees,
  undoAtEnd,
} from './contexts/context';
import { executeOriginal, isolate, restoreAll } from './contexts/isolate';
import { contextToSetIn, stopFollowingWork } from './contexts/late-work';
import { stopWatchingOtherThreads } from './contexts/other-threads';
import { endFile, openGroup, openTest, runBetweenTests, runFor } from './contexts/test-run';
import { observeRoutes } from './externals/route';
import { hub } from './hub';
import { serveModules } from './loading';
import { forMatcher } from './mocks/by-target';
import { NotImplementedError } from './support/errors';
import { overlay } from './support/overlay';

const ownApi = {
  replace,
  wrap,
  spy,
  setDefault,
  isolate,
  executeOriginal,
  restoreAll,
  proxy,
  fake,
  reveal,
  replaceValue,
  trace,
  NotImplementedError,
};

export interface Membership {
  isVisible: () => boolean;
  /** For an error that must not be thrown into the code under test. */
  failLater: (error: unknown) => void;
  /** Runs `check` when the context ends, unless that has failed already. */
  checkAtEnd: (check: () => void) => void;
  leave: () => void;
}

const sharedState = new Map<string, unknown>();

/** For the runners and the log capture. Not public. */
const ownInternals = {
  /** One value for all the loads of a package that builds on the runtime. */
  shared<State>(name: string, first: State): State {
    if (!sharedState.has(name)) sharedState.set(name, first);
    return sharedState.get(name) as State;
  },
  overlay,
  observeRoutes,
  openTest,
  openGroup,
  runFor,
  runBetweenTests,
  endFile,
  forMatcher,
  intercept,
  undisturbed,
  failAtEnd,
  classNamed,
  nameOfClass,
  hasPrivateState,
  listeners,
  nodeModule,
  /** As the runner gives it, which may differ from Node's own. */
  loadBuiltin: (name: string): unknown => hub.runner?.loadBuiltin?.(name) ?? nodeModule(name),
  testFile: (): TestFile | undefined => hub.runner?.testFile?.(),
  openHook,
  runningTest,
  isBookkeeping,
  activity,
  isStrict,
  hasGuards: (): boolean => latestModules().length > 0,
  /** For a host whose tests have all ended for now. */
  stopFollowing(): void {
    stopFollowingWork();
    stopWatchingOtherThreads();
  },
  /** Runs what belongs to no flow, whichever one has set it off. */
  runOutside: <Result>(part: () => Result): Result =>
    carrier.current ? carrier.within({ flow: rootFlow, suspensions: [] }, part) : part(),

  /** Calls `report` if the current context, or the test around it, ends in failure. */
  onFailure(report: () => void): void {
    const context = currentContext();
    const { test } = context;
    undoAtEnd(context, (failed) => {
      if (failed) report();
      else if (test && test !== context) undoAtEnd(test, (testFailed) => testFailed && report());
    });
  },

  /** Ties something to the current context, which calls `undo` when it ends. */
  join(undo: () => void): Membership {
    const context = contextToSetIn();
    const isVisible = (): boolean => {
      const { flow, suspensions } = currentPosition();
      return sees(flow, context) && !suspensions.some(({ active }) => active);
    };
    const checkAtEnd = (check: () => void): void => void context.checks.add(check);
    const failLater = (error: unknown): void =>
      checkAtEnd(() => {
        throw error;
      });
    return { isVisible, failLater, checkAtEnd, leave: undoAtEnd(context, undo) };
  },
};

export type Internals = typeof ownInternals;

const own = { api: ownApi, internals: ownInternals };

if (!hub.runtime) {
  hub.runtime = own;
  serveModules();
  for (const start of hub.onStart?.splice(0) ?? []) start();
}

export const { api, internals } = hub.runtime as typeof own;
