// The runtime may load many times: as ES module and as CommonJS, and after each module reset.
// The first copy does the work for all, so there is one state and one NotImplementedError.
import { applyHeldBindings, reveal } from './api/bindings';
import { proxy, setDefault } from './api/defaults';
import { replace, spy, wrap } from './api/replace';
import { replaceValue } from './api/replace-value';
import { trace } from './api/trace';
import { undisturbed } from './calls/choose';
import { serveGuards } from './calls/guards';
import { provideMocks } from './calls/recorder';
import type { LoadedModule } from './calls/model';
import { armModule } from './calls/rules';
import {
  currentContext,
  currentPosition,
  endAllContexts,
  restoreAll,
  sees,
  undoAtEnd,
} from './contexts/context';
import { executeOriginal, isolate } from './contexts/isolate';
import { openTest } from './contexts/test-run';
import { observeRoutes } from './externals/route';
import { hub } from './hub';
import { stampingMarks } from './marks';
import { addModule } from './modules';
import type { CompiledModule } from './protocol';
import { NotImplementedError } from './support/errors';
import { overlay } from './support/overlay';
import { provideBuiltins } from './support/platform';
import { checkExpectations } from './targets/expectations';

const ownApi = {
  replace,
  wrap,
  spy,
  setDefault,
  isolate,
  executeOriginal,
  restoreAll,
  proxy,
  reveal,
  replaceValue,
  trace,
  NotImplementedError,
};

/** For the runners and the log capture. Not public. */
const ownInternals = {
  provideBuiltins,
  overlay,
  observeRoutes,
  endAllContexts,

  openTest,
  provideMocks,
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
  join(undo: () => void): { isVisible: () => boolean; leave: () => void } {
    const context = currentContext();
    const isVisible = (): boolean => {
      const { flow, suspensions } = currentPosition();
      return sees(flow, context) && !suspensions.some(({ active }) => active);
    };
    return { isVisible, leave: undoAtEnd(context, undo) };
  },
};

function finish(module: LoadedModule): void {
  undisturbed(() => {
    const wasLoaded = module.isLoaded;
    module.isLoaded = true;
    applyHeldBindings(module);
    if (!wasLoaded) armModule(module);
  });
}

function attach(compiled: CompiledModule): LoadedModule {
  return undisturbed(() => {
    const module = addModule(compiled);
    serveGuards(module);
    module.handle.loaded = () => finish(module);
    armModule(module);
    checkExpectations(module);
    return module;
  });
}

function start(): { api: typeof ownApi; internals: typeof ownInternals } {
  hub.attach = attach;
  hub.marks = stampingMarks(hub.marks);
  for (const compiled of hub.waiting.splice(0)) attach(compiled).isLoaded = true;
  return { api: ownApi, internals: ownInternals };
}

export const { api, internals } = (hub.runtime ??= start()) as ReturnType<typeof start>;
