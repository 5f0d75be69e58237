// What other code reads from any value, to find out what it is. A fake must not claim to have these.
import { callersOf, isInspector } from '../calls/callers';
import type { AnyFunction } from '../protocol/hub';

const PROBES = [
  /^(?:then|toJSON)$/,
  // Matchers and mocks.
  /^(?:asymmetricMatch|toAsymmetricMatcher|_isMockFunction|isSinonProxy)$/,
  // React's `$$typeof`, Vue's `__v_raw`, Immutable's `@@…`, Angular's `ɵprov` and their like.
  /^(?:\$\$|__|@@|ɵ)/,
  // The lifecycle hooks of Nest and Angular.
  /^(?:onModule(?:Init|Destroy)|(?:on|before)Application(?:Bootstrap|Shutdown)|ng(?:On|After|Do)[A-Z]\w*)$/,
];

export const isProbe = (key: PropertyKey): boolean =>
  typeof key !== 'string' || PROBES.some((pattern) => pattern.test(key));

/**
 * Whether a runner's printer has called `reader`. It reads `name` and `hasAttribute`, which are
 * common members too, and it has no hook that code under test would not see.
 */
export const isReadByPrinter = (reader: AnyFunction): boolean =>
  isInspector(callersOf(reader, 1)[0]);
