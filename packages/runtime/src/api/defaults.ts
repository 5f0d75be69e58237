import { Behavior } from '../calls/behaviors';
import { undisturbed } from '../support/bookkeeping';
import { Rank } from '../calls/model';
import type { DefaultCall } from '../calls/call-record';
import { Recorder } from '../calls/recorder';
import { addRule } from '../calls/rules';
import { toIndirection } from '../mocks/indirection';
import type { Indirection } from '../mocks/types';
import { reportUnseenVariables } from '../outside/env';
import { IndirectionsError } from '../support/errors';
import { preview } from '../support/preview';
import { isFunction, isObject } from '../support/reflect';
import { aimAt, aimAtException, aimAtScope } from '../targets/resolve';
import { addPlaceholders } from '../targets/declared';
import { resourcesBehindGetters } from '../targets/getter-resources';
import { wayNamer } from '../targets/ways';
import type { Checked, Scope } from '../targets/types';
import { checkKeys } from '../support/options';

function expectBehavior(behavior: Behavior): void {
  if (Object.values(Behavior).includes(behavior)) return;
  throw new IndirectionsError(
    `${preview(behavior)} is not a behaviour. Use Behavior.Fallthrough, Behavior.DefaultValue, Behavior.NotImplemented or Behavior.Forbidden.`,
  );
}

/** Sets what the functions in `scope` do when they have no body of their own. */
export function setDefault<const Given extends Scope, const Spared extends Scope>(
  scope: Given & NoInfer<Checked<Given>>,
  behavior: Behavior,
  options: { except?: Spared & NoInfer<Checked<Spared>> } = {},
): Indirection<DefaultCall> {
  return undisturbed(() => {
    expectBehavior(behavior);
    checkKeys('setDefault', options, ['except']);
    const { except = [] } = options;
    const labelOf = wayNamer(scope, new Error());
    const recorder = new Recorder((call) => (labelOf(call) ?? call.site).id);
    const getters = resourcesBehindGetters(scope);
    const [aims, spared] = [[...aimAtScope(scope), getters.aim], aimAtException(except)];
    const isOutside = aims.some(({ site }) => site?.isOutside);
    if (isOutside && behavior === Behavior.DefaultValue) {
      throw new IndirectionsError(
        'A connection, a child process and a variable have no empty value, so Behavior.DefaultValue has no meaning for the ' +
          'outside. Use Behavior.NotImplemented or Behavior.Forbidden, and replace the function that would go there.',
      );
    }
    // Under Fallthrough a getter runs in any case.
    if (behavior !== Behavior.Fallthrough) spared.push(getters.except);
    const action = { kind: 'default', behavior, labelOf } as const;
    const { rule, restore } = addRule(action, aims, { except: spared, recorder });
    if (isOutside) reportUnseenVariables(rule);
    return toIndirection(rule, restore, {
      name: behavior,
      id: `the default ${behavior}`,
      whyNoBody: isOutside
        ? 'A contact with the outside is no call of a function, so it cannot have a body. Replace the function that makes it.'
        : undefined,
    }) as Indirection<DefaultCall>;
  });
}

/** An instance whose constructor never ran, and whose members follow `behavior` until replaced. */
export function proxy<Instance extends object>(
  Class: { prototype: Instance; name: string },
  behavior: Behavior = Behavior.NotImplemented,
): Instance {
  return undisturbed(() => {
    if (!isFunction(Class) || !isObject(Class.prototype)) {
      throw new IndirectionsError(`proxy needs a class, but got ${preview(Class)}.`);
    }
    expectBehavior(behavior);
    const instance = Object.create(Class.prototype) as Instance;
    const owner = { value: instance, rank: Rank.instance, provider: undefined };
    const aims = [
      ...aimAt({ kind: 'members', owner, seen: new Set([instance]) }),
      ...addPlaceholders(instance).map((site) => ({ rank: Rank.instance, site })),
    ];
    addRule({ kind: 'default', behavior }, aims, {});
    return instance;
  });
}
