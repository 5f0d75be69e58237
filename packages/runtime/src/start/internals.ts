import { intercept } from '../api/intercept';
import { callersOf, isInspector, noteWrapper } from '../calls/callers';
import { isStrict, latestModules } from '../calls/loads';
import { activity } from '../calls/perform';
import {
  carrier,
  currentContext,
  currentPosition,
  keepSetUpSettings,
  rootFlow,
  sees,
  undoAtEnd,
} from '../contexts/context';
import { failAtEnd } from '../contexts/doubts';
import {
  contextToSetIn,
  goOnAsRunner,
  runAsRunner,
  stopFollowingWork,
} from '../contexts/late-work';
import { stopWatchingOtherThreads } from '../contexts/other-threads';
import { classNamed, hasPrivateState, nameOfClass } from '../externals/class-names';
import { observeRoutes } from '../externals/observers';
import { divert } from '../externals/patch';
import { forMatcher } from '../mocks/by-target';
import type { AnyFunction } from '../protocol/hub';
import type { TestFile } from '../protocol/runner';
import { undisturbed, bookkeeping } from '../support/bookkeeping';
import { hub } from '../support/meeting';
import { nodeModule } from '../support/platform';
import { openHook, runningTest } from '../tests/hooks';
import { listeners } from '../tests/test-run';
import { endFile, openGroup, openTest, runBetweenTests, runFor } from '../tests/test-run';
import { refuseIfSwitchedOff } from './switched-off';

export interface Membership {
  isVisible: () => boolean;
  /** For an error that must not be thrown into the code under test. */
  failLater: (error: unknown) => void;
  /** Runs `check` when the context ends, unless that has failed already. */
  checkAtEnd: (check: () => void) => void;
  leave: () => void;
}

const sharedState = new Map<string, unknown>();

/** What the doors for hosts and for extensions lead to. Not public. */
export const internals = {
  /** One value for all the loads of a package that builds on the runtime. */
  shared<State>(name: string, first: State): State {
    if (!sharedState.has(name)) sharedState.set(name, first);
    return sharedState.get(name) as State;
  },
  /** Changes the real code of a method, behind all settings on it, until the returned function is called. */
  divert: (
    holder: object,
    key: PropertyKey,
    make: (real: AnyFunction) => AnyFunction,
  ): (() => void) =>
    undisturbed(() =>
      divert({ holder, key, access: 'value' }, Reflect.get(holder, key) as AnyFunction, make),
    ),
  callersOf,
  isInspector,
  noteWrapper,
  observeRoutes,
  openTest,
  openGroup,
  runFor,
  runBetweenTests,
  runAsRunner,
  goOnAsRunner,
  endFile,
  keepSetUpSettings,
  forMatcher,
  intercept,
  refuseIfSwitchedOff,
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
  isBookkeeping: (): boolean => bookkeeping.isOn,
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

export type Internals = typeof internals;
