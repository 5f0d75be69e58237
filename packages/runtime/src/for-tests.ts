// What a test imports as `indirections`.
import type * as bindings from './api/bindings';
import type * as defaults from './api/defaults';
import type * as doubles from './api/fake';
import type * as bodies from './api/replace';
import type * as values from './api/replace-value';
import type * as tracing from './api/trace';
import type * as contexts from './contexts/isolate';
import type * as outside from './outside/scopes';
import { api } from './start/start';
import type * as errors from './support/errors';

/** Runs `body` in place of a function or constructor, until the context ends. */
export const replace: typeof bodies.replace = api.replace;
/** As `replace`, but `body` gets the real function as its first argument. */
export const wrap: typeof bodies.wrap = api.wrap;
/** Records calls and changes nothing. */
export const spy: typeof bodies.spy = api.spy;
/** Sets what the functions in a scope do when they have no body of their own. */
export const setDefault: typeof defaults.setDefault = api.setDefault;
/** Makes scopes for `setDefault` of what is outside the process: the network, child processes and the environment. */
export const Outside: typeof outside.Outside = api.Outside;
/** Opens a context, which undoes what is set in it when it ends. */
export const isolate: typeof contexts.isolate = api.isolate;
/** Runs a function with every indirection off. */
export const executeOriginal: typeof contexts.executeOriginal = api.executeOriginal;
/** Undoes every setting that the calling code can see. */
export const restoreAll: () => void = api.restoreAll;
/** An instance whose constructor never ran. */
export const proxy: typeof defaults.proxy = api.proxy;
/** A double for any type. It needs no class and no guards. */
export const fake: typeof doubles.fake = api.fake;
/** A module-level function, class or variable, exported or not. */
export const reveal: typeof bindings.reveal = api.reveal;
/** Gives a module-level variable or a property another value, until the context ends. */
export const replaceValue: typeof values.replaceValue = api.replaceValue;
/** Runs a function and gives the tree of the calls it made. */
export const trace: typeof tracing.trace = api.trace;
/** Thrown by a function whose default behaviour is `Behavior.NotImplemented`. */
export const NotImplementedError: typeof errors.NotImplementedError = api.NotImplementedError;
export type NotImplementedError = errors.NotImplementedError;

export { Behavior } from './calls/behaviors';
export type { Fake } from './doubles/types';
export type { Indirection } from './mocks/types';
