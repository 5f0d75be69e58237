// Changes a property for a while. Each change remembers what it covered, so changes can be undone in
// any order, also among those of another tool.
import { IndirectionsError } from './errors';
import { isProxy } from './platform';
import { printable } from './preview';
import { attempt, getOwnPropertyDescriptor, isFunction, isMock } from './reflect';

type State = PropertyDescriptor | undefined;

/** Gives the property's descriptor from the one beneath. Undefined means absent. */
export type Layer = (beneath: State) => State;

interface Change {
  placed: State;
  uncover: () => void;
  /** What it covered was a function. */
  coversFunction: boolean;
  isUndone: boolean;
}

/** Oldest first. */
const changesOf = new WeakMap<object, Map<PropertyKey, Change[]>>();

/** Properties on which another tool's fake still covers a change of ours that was undone. */
const unsettled = new Map<Change[], () => void>();

/** For the getter of each watching accessor, the data property that it stands for. */
const watchers = new WeakMap<object, PropertyDescriptor>();

const define = (owner: object, key: PropertyKey, state: State): boolean =>
  state ? Reflect.defineProperty(owner, key, state) : Reflect.deleteProperty(owner, key);

function stateOf(owner: object, key: PropertyKey): State {
  const state = getOwnPropertyDescriptor(owner, key);
  return (state?.get && watchers.get(state.get)) ?? state;
}

const isSame = (a: State, b: State): boolean =>
  !a === !b && Object.is(a?.value, b?.value) && a?.get === b?.get && a?.set === b?.set;

const holdsFunction = (state: State): boolean => Object.values(state ?? {}).some(isFunction);

/** A mock of Jest, Vitest or Sinon, or a fake timer. Its tool will put back what it covered. */
const isFake = (value: unknown): boolean =>
  isFunction(value) && (isMock(value) || 'clock' in value);

/**
 * On the global of a vm, Node 26 writes an assigned value again unless the setter has left an
 * accessor in place. It reads the property to tell, so the accessor stays until the second read.
 */
function outlastAssignment(owner: object, key: PropertyKey, assigned: unknown): void {
  const state = getOwnPropertyDescriptor(owner, key);
  if (!state?.configurable || !('value' in state) || Object.is(state.value, assigned)) return;
  const token: Change[] = [];
  const release = (): void => {
    unsettled.delete(token);
    if (getOwnPropertyDescriptor(owner, key)?.get === get) define(owner, key, state);
  };
  let reads = 0;
  const get = (): unknown => (reads++ > 0 && release(), state.value);
  function set(this: object, value: unknown): void {
    define(this, key, { ...state, value });
  }
  watchers.set(get, state);
  unsettled.set(token, release);
  define(owner, key, { get, set, configurable: true, enumerable: state.enumerable });
}

/** Most tools put back by assignment, which an accessor can see. */
function watch(
  owner: object,
  key: PropertyKey,
  state: PropertyDescriptor,
  settle: () => void,
): void {
  const get = (): unknown => state.value;
  function set(this: object, value: unknown): void {
    define(this, key, { ...state, value });
    if (this !== owner) return;
    settle();
    if (owner === globalThis) outlastAssignment(owner, key, value);
  }
  watchers.set(get, state);
  if (state.configurable)
    define(owner, key, { get, set, configurable: true, enumerable: state.enumerable });
}

/** Takes off the undone changes that are on top. A function that is not ours is left where it is. */
function settle(owner: object, key: PropertyKey, changes: Change[]): void {
  let state = stateOf(owner, key);
  for (let index = changes.length - 1; index >= 0; index--) {
    const change = changes[index]!;
    // The code under test may have assigned to a value, which is still put back.
    const isOurs =
      isSame(state, change.placed) || (state ? !holdsFunction(state) : !change.coversFunction);
    if (!isOurs) continue;
    if (!change.isUndone) return;
    changes.splice(index, 1);
    change.uncover();
    state = stateOf(owner, key);
  }
  const again = (): void => settle(owner, key, changes);
  unsettled.delete(changes);
  if (!changes.some(({ isUndone }) => isUndone)) return;
  if (isFake(state?.value)) {
    unsettled.set(changes, again);
    watch(owner, key, state!, again);
  } else {
    changes.splice(0, Infinity, ...changes.filter(({ isUndone }) => !isUndone));
  }
}

/** For a tool that puts back by defining, which no accessor sees. */
export function settleOverlays(): void {
  for (const again of [...unsettled.values()]) again();
}

/** A Proxy may keep its values elsewhere than in properties. Gives the undo, where assigning works. */
function assign(
  owner: object,
  key: PropertyKey,
  beneath: State,
  value: unknown,
): (() => void) | undefined {
  const old: unknown = Reflect.get(owner, key);
  const putBack = (): void => {
    if (!beneath) attempt(() => Reflect.deleteProperty(owner, key));
    if (!Object.is(Reflect.get(owner, key), old)) attempt(() => Reflect.set(owner, key, old));
  };
  attempt(() => Reflect.set(owner, key, value));
  const now: unknown = Reflect.get(owner, key);
  return Object.is(now, value) || (!Object.is(now, old) && !isFunction(value))
    ? putBack
    : void putBack();
}

function place(
  owner: object,
  key: PropertyKey,
  beneath: State,
  wanted: State,
): (() => void) | undefined {
  const isValue = wanted !== undefined && 'value' in wanted;
  const viaProxy = isValue && isProxy(owner) && !isFunction(owner);
  const assigned =
    viaProxy && !beneath?.get && !beneath?.set
      ? assign(owner, key, beneath, wanted.value)
      : undefined;
  if (assigned || !attempt(() => define(owner, key, wanted))) return assigned;
  const uncover = (): void => void define(owner, key, beneath);
  // A function that is patched in vain is still caught where it is called.
  if (!viaProxy || isFunction(wanted.value) || Object.is(Reflect.get(owner, key), wanted.value))
    return uncover;
  return void uncover();
}

/** The fake timers of Jest 29 delete a global in place of restoring it, unless what is there has their mark. */
function lendTimerMark(fake: unknown, cover: unknown): () => void {
  const MARK = 'hadOwnProperty';
  if (!isFunction(fake) || !isFunction(cover) || !(MARK in fake) || MARK in cover) return () => {};
  Reflect.defineProperty(cover, MARK, { value: fake[MARK], configurable: true });
  return () => void Reflect.deleteProperty(cover, MARK);
}

/** Changes a property until the returned function is called. */
export function overlay(owner: object, key: PropertyKey, layer: Layer): () => void {
  const beneath = stateOf(owner, key);
  const uncover = place(owner, key, beneath, layer(beneath));
  if (!uncover) {
    throw new IndirectionsError(
      `The property ${printable(String(key))} cannot be changed: it is read-only, its object is frozen, or the ` +
        'platform forbids it. Replace a function that uses it, or the variable that holds the object. ' +
        'A method is caught where instrumented code calls it, by replace(owner, key, body) without `everywhere`.',
    );
  }
  const ofOwner = changesOf.get(owner) ?? new Map<PropertyKey, Change[]>();
  const changes = ofOwner.get(key) ?? [];
  changesOf.set(owner, ofOwner.set(key, changes));
  const placed = stateOf(owner, key);
  const takeMarkBack = lendTimerMark(beneath?.value, placed?.value);
  const change = {
    placed,
    uncover: () => (takeMarkBack(), uncover()),
    coversFunction: holdsFunction(beneath),
    isUndone: false,
  };
  changes.push(change);
  return () => {
    change.isUndone = true;
    settle(owner, key, changes);
  };
}

/** Whether a change of ours is in force on the property. */
export const isOverlaid = (owner: object, key: PropertyKey): boolean =>
  changesOf
    .get(owner)
    ?.get(key)
    ?.some(({ isUndone }) => !isUndone) === true;

/** A layer that puts `value` in the property and keeps its attributes. */
export const valueLayer =
  (value: unknown, enumerableIfNew: boolean): Layer =>
  (beneath) => ({
    value,
    configurable: beneath?.configurable ?? true,
    enumerable: beneath?.enumerable ?? enumerableIfNew,
    writable: beneath?.writable ?? true,
  });
