// Instrumented code may hand a function to code that is not, which then calls it: `files.map(read)`.
// The stand-in is handed over in its place, unless the function's identity counts there.
import { isInstrumented } from '../calls/callers';
import { guardOf } from '../calls/loads';
import { reportMiss } from '../calls/misses';
import type { Armed } from '../calls/model';
import type { AnyFunction } from '../protocol/hub';
import { nodeModule } from '../support/platform';
import { printable } from '../support/preview';
import { attempt, builtInNameOf, findProperty, getPrototypeOf } from '../support/reflect';
import { hasInstances, isFunction, isMock } from '../support/reflect';
import { isObject, ownKeys, ownValue } from '../support/reflect';
import { doubleBehind } from './fakes';
import { isKnownTo, keptSubstitute, noteHandedOver, type OpenCall } from './handed-over';
import { unpatched } from './patch';
import { invocationBehind } from './substitutes';

/**
 * The language's functions that store, compare or describe an argument and never call it. These are
 * the engine's own names for them, which hold in every realm and under any name in the code.
 */
const NEVER_CALLS = new Set(
  `push unshift splice toSpliced with concat fill of Array includes indexOf lastIndexOf add set get
  has delete getOrInsert is isArray assign create defineProperty defineProperties deleteProperty
  freeze seal preventExtensions isFrozen isSealed isExtensible keys values entries ownKeys hasOwn
  hasOwnProperty propertyIsEnumerable isPrototypeOf getPrototypeOf setPrototypeOf toString String
  Boolean Object getOwnPropertyDescriptor getOwnPropertyDescriptors getOwnPropertyNames
  getOwnPropertySymbols resolve reject next return WeakRef register unregister captureStackTrace`.split(
    /\s+/,
  ),
);

/** The name under which the platform's own emitters have the method that is called. */
function emitterMethodOf({ callee, receiver, earlier }: OpenCall): string | undefined {
  const { EventEmitter } = (nodeModule('events') ?? {}) as { EventEmitter?: AnyFunction };
  const { EventTarget } = globalThis as unknown as { EventTarget?: AnyFunction };
  // With `call`, the receiver is the first argument.
  const target = isObject(receiver) ? receiver : (earlier[0] ?? globalThis);
  for (const Class of [EventEmitter, EventTarget]) {
    // A window has the methods of an EventTarget, but under jsdom does not inherit them.
    if (!Class || !(target instanceof Class || target === globalThis)) continue;
    const key = ownKeys(Class.prototype as object).find(
      (each) => findProperty(target, each)?.descriptor.value === callee,
    );
    if (key !== undefined) return String(key);
  }
  return undefined;
}

const ADDS_LISTENER = /^(?:on|once|add\w*Listener|prepend\w*Listener)$/;

/** A mock with no code only records its arguments, for the test to compare. */
function onlyRecords(callee: AnyFunction & { getMockImplementation?: () => unknown }): boolean {
  const double = doubleBehind(callee);
  if (!double)
    return isMock(callee) && attempt(() => callee.getMockImplementation!() ?? true) === true;
  const runsCode = ({ rule }: Armed): boolean =>
    'body' in rule.action || rule.answers?.runsCode === true;
  return !double.hasGivenBody && !double.site!.armed.some(runsCode);
}

function keepReal(fn: AnyFunction, { written }: OpenCall, reason: string): AnyFunction {
  const invocation = invocationBehind(fn);
  if (invocation) {
    reportMiss(
      invocation,
      `${printable(written)} was given the real ${printable(invocation.site.id)}, since ${reason}. Calls from there are not replaced. ` +
        'Set it with { everywhere: true } before the code reads it, or replace the function that passes it.',
    );
  }
  return fn;
}

/** What to pass for `fn`. `routed` gives what a call of `fn` would be led to. */
export function argumentFor(
  fn: AnyFunction,
  call: OpenCall,
  routed: (fn: AnyFunction) => AnyFunction,
): AnyFunction {
  const other = routed(fn);
  if (other === fn) return keptSubstitute(fn, call) ?? fn;
  const callee = unpatched(call.callee);
  // The project's own code routes its calls itself.
  if (guardOf(callee) || isInstrumented(callee)) return fn;
  const builtIn = builtInNameOf(callee);
  if (builtIn !== undefined && NEVER_CALLS.has(builtIn)) return fn;
  if (onlyRecords(callee)) return fn;
  const emitterMethod = emitterMethodOf(call);
  if (emitterMethod !== undefined) {
    const adds = ADDS_LISTENER.test(emitterMethod);
    return adds ? keepReal(fn, call, 'a listener is removed by its identity') : fn;
  }
  if (builtIn !== undefined) return other;
  if (hasInstances(fn)) return keepReal(fn, call, 'a class may be used as a key');
  if (isKnownTo(call, fn) && !isKnownTo(call, other))
    return keepReal(fn, call, 'it already holds that function, and may compare the two');
  noteHandedOver(fn, other, call);
  return other;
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
