// The runtime may load many times: as ES module and as CommonJS, and after each module reset.
// The first copy does the work for all, so there is one state and one NotImplementedError.
import { reveal } from '../api/bindings';
import { proxy, setDefault } from '../api/defaults';
import { fake } from '../api/fake';
import { replace, spy, wrap } from '../api/replace';
import { replaceValue } from '../api/replace-value';
import { trace } from '../api/trace';
import { executeOriginal, isolate, restoreAll } from '../contexts/isolate';
import { Outside } from '../outside/scopes';
import { NotImplementedError } from '../support/errors';
import { hub } from '../support/meeting';
import { serveModules } from './loading';
import { internals as ownInternals } from './internals';
import { unlessSwitchedOff } from './switched-off';

const ownApi = {
  ...unlessSwitchedOff({
    replace,
    wrap,
    spy,
    setDefault,
    proxy,
    fake,
    reveal,
    replaceValue,
    trace,
  }),
  // A set-up file may call these around every test, also around those that set nothing.
  isolate,
  executeOriginal,
  restoreAll,
  NotImplementedError,
  Outside,
};

const own = { api: ownApi, internals: ownInternals };

if (!hub.runtime) {
  hub.runtime = own;
  serveModules();
  for (const start of hub.onStart?.splice(0) ?? []) start();
}

export const { api } = hub.runtime as typeof own;
