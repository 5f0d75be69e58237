// For a package that answers the calls of a scope itself. Not public.
import { undisturbed } from '../support/bookkeeping';
import type { Action, Aim, Invocation } from '../calls/model';
import type { DefaultCall } from '../calls/call-record';
import { Recorder } from '../calls/recorder';
import { addRule } from '../calls/rules';
import { toIndirection } from '../mocks/indirection';
import type { Indirection } from '../mocks/types';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { aimAtException, aimAtScope } from '../targets/resolve';
import { memberNamer } from './member-names';

export interface Intercepted {
  id: string;
  /** A name that no other member of the scope has. */
  memberName: () => string;
  args: unknown[];
  receiver: unknown;
  /** Present where it is a `new`. */
  newTarget: AnyFunction | undefined;
  /** Its callers count on a promise. */
  isPromised: boolean;
  /** Runs the real code. */
  real: (args: unknown[]) => unknown;
}

export interface Interceptor {
  name: string;
  /** Whether the running code's calls are to be intercepted. */
  isWanted: (receiver: unknown) => boolean;
  everywhere?: boolean;
  handle: (call: Intercepted) => unknown;
}

/** What a module runs as it loads is no call into it. */
const isLoading = ({ site }: Invocation): boolean =>
  site.kind === 'static' || (site.module !== undefined && !site.module.isLoaded);

export function intercept(
  scope: unknown,
  except: unknown,
  interceptor: Interceptor,
): Indirection<DefaultCall> {
  const narrowed = (aim: Aim): Aim => ({
    ...aim,
    accepts: (call) =>
      interceptor.isWanted(call.receiver) && !isLoading(call) && (aim.accepts?.(call) ?? true),
    variables: aim.variables && ((...given) => aim.variables!(...given).map(narrowed)),
  });
  const nameOf = memberNamer(scope);
  const action: Action = {
    kind: 'default',
    behavior: 'Intercept',
    handle: ({ site, self, args, receiver, real, newTarget }) =>
      interceptor.handle({
        id: site.id,
        memberName: () => nameOf({ site, self, receiver }),
        args,
        receiver,
        real,
        newTarget,
        isPromised: site.promised === true,
      }),
  };
  return undisturbed(() => {
    const { name, everywhere } = interceptor;
    const aims = aimAtScope(scope, everywhere);
    if (aims.some(({ site }) => site?.isOutside)) {
      throw new IndirectionsError(
        `${name} answers calls of functions, and a scope from Outside has none. Give it the module or the client that goes there.`,
      );
    }
    const recorder = new Recorder(({ site }) => site.id);
    const options = { except: aimAtException(except), recorder };
    const { rule, restore } = addRule(action, aims.map(narrowed), options);
    return toIndirection(rule, restore, { name, id: name }) as Indirection<DefaultCall>;
  });
}
