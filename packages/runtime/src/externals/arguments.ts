// Instrumented code may hand a function to code that is not, which then calls it: `files.map(read)`.
// The stand-in is handed over in its place, unless its identity is what counts there.
import { siteOf } from '../calls/loads';
import type { AnyFunction, CallForm } from '../protocol/hub';
import {
  attempt,
  getPrototypeOf,
  isFunction,
  isObject,
  nameOf,
  ownValue,
} from '../support/reflect';

/** These keep a function or look for one, as `removeListener` looks for its listener. */
const KEEPS_IDENTITY =
  /^(?:on|once|off|(?:add|remove|prepend|delete|has|is|get|set(?!Timeout|Interval|Immediate)|(?:un)?(?:subscribe|register|watch|listen)|use)(?:[A-Z]\w*)?|includes|(?:lastI|i)ndexOf|push|unshift|splice|concat|assign|freeze|keys|entries|values|define\w+|expect|to[A-Z]\w*|\w*[eE]qual)$/;

export function mayBeSwapped(
  value: AnyFunction,
  callee: unknown,
  form: CallForm,
  written: string,
): boolean {
  if (form === 'j') return true;
  // A callee with a guard routes its own calls.
  if (!isFunction(callee) || siteOf(callee)) return false;
  const name = /(\w*)\)?$/.exec(written)![1]!;
  const ownName = attempt(() => nameOf(callee)) ?? '';
  if (ownName === 'apply' || ownName === 'construct') return true;
  // A class is passed as a token or to test against, far more often than to be constructed.
  const isClassLike = /^[A-Z]/.test(attempt(() => nameOf(value)) ?? '');
  return !isClassLike && !KEEPS_IDENTITY.test(name) && !KEEPS_IDENTITY.test(ownName);
}

/** A JSX element, with what `swap` gives for its component. React freezes elements, so it is copied. */
export function withType(element: unknown, swap: (type: AnyFunction) => AnyFunction): unknown {
  const type = isObject(element) ? ownValue(element, 'type') : undefined;
  const other = isFunction(type) ? swap(type) : type;
  if (other === type) return element;
  const properties = Object.getOwnPropertyDescriptors(element);
  return Object.create(getPrototypeOf(element as object), {
    ...properties,
    type: { ...properties.type, value: other },
  });
}
