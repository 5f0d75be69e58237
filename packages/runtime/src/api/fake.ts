import { Behavior } from '../calls/behaviors';
import { undisturbed } from '../support/bookkeeping';
import { Member } from '../doubles/member';
import type { Fake } from '../doubles/types';
import type { Part } from '../targets/partial';
import { IndirectionsError } from '../support/errors';
import { checkKeys } from '../support/options';
import { preview } from '../support/preview';
import { isFunction, isPlainObject } from '../support/reflect';

interface FakeOptions {
  /** What a call without a body does. By default, `NotImplemented`. */
  behavior?: Exclude<Behavior, 'Fallthrough'>;
  /** A call without a body gives the fake itself. */
  chain?: boolean;
}

const BEHAVIORS_WITHOUT_REAL_CODE: Behavior[] = [
  Behavior.NotImplemented,
  Behavior.Forbidden,
  Behavior.DefaultValue,
];

function check(members: unknown, options: FakeOptions): void {
  checkKeys('fake', options, ['behavior', 'chain']);
  const { behavior = Behavior.NotImplemented, chain = false } = options;
  if (members !== undefined && !isPlainObject(members) && !isFunction(members)) {
    throw new IndirectionsError(
      `The members of a fake are a plain object or a function, but got ${preview(members)}. To change a real object, use replace or setDefault.`,
    );
  }
  if (!BEHAVIORS_WITHOUT_REAL_CODE.includes(behavior)) {
    throw new IndirectionsError(
      `A fake has no real code, so its behaviour is Behavior.NotImplemented, Behavior.Forbidden or Behavior.DefaultValue, but got ${preview(behavior)}.`,
    );
  }
  if (typeof chain !== 'boolean')
    throw new IndirectionsError(`\`chain\` must be true or false, but it is ${preview(chain)}.`);
}

/** A double for any type. What `members` leaves out is made when it is read. */
export function fake<T>(members?: NoInfer<Part<T>>, options: FakeOptions = {}): Fake<T> {
  return undisturbed(() => {
    check(members, options);
    const { behavior = Behavior.NotImplemented, chain = false } = options;
    return new Member(
      { behavior, chain, parts: new Map(), origin: new Error() },
      [],
      members as object | undefined,
    ).value as Fake<T>;
  });
}
