// Instrumented code may hand a function to code that is not, which then calls it: `files.map(read)`.
// The stand-in is handed over in its place, unless the function's identity counts there.
import { isInstrumented } from '../calls/callers';
import { guardOf } from '../calls/loads';
import { reportMiss } from '../calls/misses';
import type { Armed } from '../calls/model';
import type { AnyFunction } from '../protocol/hub';
import { printable } from '../support/preview';
import {
  attempt,
  builtInNameOf,
  findProperty,
  getPrototypeOf,
  isNamespace,
} from '../support/reflect';
import { hasInstances, isFunction } from '../support/reflect';
import { isObject, ownValue } from '../support/reflect';
import { doubleBehind } from './fakes';
import { isKnownTo, keptSubstitute, noteHandedOver, type OpenCall } from './handed-over';
import { knownOrigin } from './origins';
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

const ADDS_LISTENER = [
  'on',
  'once',
  'addListener',
  'addEventListener',
  'prependListener',
  'prependOnceListener',
  'subscribe',
];
const FINDS_LISTENER = [
  'off',
  'removeListener',
  'removeEventListener',
  'listenerCount',
  'unsubscribe',
];

/**
 * A listener may be removed by code that has no route, such as the test's, so it has to be the real
 * function. This goes by the key under which the callee's owner has it, whatever the code calls it.
 */
function listenerMethodOf({ callee, receiver, earlier }: OpenCall): string | undefined {
  // With `call`, the receiver is the first argument.
  const owners = [
    receiver ?? earlier[0],
    receiver === undefined && knownOrigin(unpatched(callee))?.place?.owner,
  ];
  const read = (owner: object, key: string): unknown =>
    isNamespace(owner)
      ? attempt((): unknown => Reflect.get(owner, key))
      : findProperty(owner, key)?.descriptor.value;
  return [...ADDS_LISTENER, ...FINDS_LISTENER].find((key) =>
    owners.some((owner) => isObject(owner) && read(owner, key) === callee),
  );
}

/** A fake's member with no code only records its arguments, for the test to compare. */
function onlyRecords(callee: AnyFunction): boolean {
  const double = doubleBehind(callee);
  const runsCode = ({ rule }: Armed): boolean =>
    'body' in rule.action || rule.answers?.runsCode === true;
  return double !== undefined && !double.hasGivenBody && !double.site!.armed.some(runsCode);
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
  const method = listenerMethodOf(call);
  if (method !== undefined)
    return ADDS_LISTENER.includes(method)
      ? keepReal(fn, call, 'a listener is removed by its identity')
      : fn;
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
