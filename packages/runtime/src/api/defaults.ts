import { Behavior } from '../calls/behaviors';
import { undisturbed } from '../calls/choose';
import { Rank, type Aim } from '../calls/model';
import type { DefaultCall } from '../calls/call-record';
import { Recorder } from '../calls/recorder';
import { addRule } from '../calls/rules';
import { patchSite } from '../externals/patch';
import { toIndirection } from '../mocks/indirection';
import type { Indirection } from '../mocks/types';
import { IndirectionsError } from '../support/errors';
import { preview, quote } from '../support/preview';
import { isFunction, isObject } from '../support/reflect';
import { aimAt, aimAtScope } from '../targets/table';
import { hiddenMembers } from '../targets/members';
import type { Checked, Scope } from '../types';
import { readOptions } from './options';

function expectBehavior(behavior: Behavior): void {
  if (Object.values(Behavior).includes(behavior)) return;
  throw new IndirectionsError(
    `${preview(behavior)} is not a behaviour. Use Behavior.Fallthrough, Behavior.DefaultValue or Behavior.NotImplemented.`,
  );
}

/** Sets what the functions in `scope` do when they have no body of their own. */
export function setDefault<const Given extends Scope, const Spared extends Scope>(
  scope: Given & NoInfer<Checked<Given>>,
  behavior: Behavior,
  options?: { except?: Spared & NoInfer<Checked<Spared>> },
): Indirection<DefaultCall> {
  return undisturbed(() => {
    expectBehavior(behavior);
    const { except = [] } = readOptions('setDefault', options, 'except') as { except?: unknown };
    const recorder = new Recorder(true);
    const { rule, restore } = addRule({ kind: 'default', behavior }, aimAtScope(scope), {
      except: aimAtScope(except),
      recorder,
    });
    return toIndirection(rule, restore, {
      name: behavior,
      id: `the default ${behavior}`,
    }) as Indirection<DefaultCall>;
  });
}

/** No constructor ran to make the arrow fields, so each gets a placeholder. */
function addFields(instance: object): Aim[] {
  return hiddenMembers(instance).flatMap(({ site }) => {
    const { id, key, empty } = site;
    if (site.private || key === undefined || Object.hasOwn(instance, key)) return [];
    const value = (): never => {
      throw new IndirectionsError(
        `${quote(id)} is a field, and a proxy's constructor never ran to make it. Give it a body with replace.`,
      );
    };
    Object.defineProperty(instance, key, { value, configurable: true, writable: true });
    const place = { holder: instance, key, access: 'value' } as const;
    const patched = patchSite(place, value, { id, spelling: `instance, ${quote(key)}` });
    Object.assign(patched, { empty, promised: site.async ?? site.promised });
    return [{ rank: Rank.instance, site: patched }];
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
      ...addFields(instance),
    ];
    addRule({ kind: 'default', behavior }, aims, {});
    return instance;
  });
}
