import { IndirectionsError } from './errors';
import { printable } from './preview';
import { getOwnPropertyDescriptor } from './reflect';

/** Gives the property's descriptor from the one beneath. Undefined means absent. */
export type Layer = (beneath: PropertyDescriptor | undefined) => PropertyDescriptor | undefined;

interface Stack {
  base: PropertyDescriptor | undefined;
  layers: Layer[];
}

const stacks = new WeakMap<object, Map<PropertyKey, Stack>>();

function show(owner: object, key: PropertyKey, { base, layers }: Stack): boolean {
  const descriptor = layers.reduce((beneath, layer) => layer(beneath), base);
  return descriptor
    ? Reflect.defineProperty(owner, key, descriptor)
    : Reflect.deleteProperty(owner, key);
}

/**
 * Changes a property until the returned function is called. Changes are kept as layers
 * over the first descriptor, so they can be taken off in any order.
 */
export function overlay(owner: object, key: PropertyKey, layer: Layer): () => void {
  const ofOwner = stacks.get(owner) ?? new Map<PropertyKey, Stack>();
  const stack = ofOwner.get(key) ?? { base: getOwnPropertyDescriptor(owner, key), layers: [] };
  if (!show(owner, key, { base: stack.base, layers: [...stack.layers, layer] })) {
    throw new IndirectionsError(
      `The property ${printable(String(key))} cannot be changed: it is read-only, or its object is frozen. ` +
        'Replace the function that uses it, or the variable that holds the object, instead.',
    );
  }
  stack.layers.push(layer);
  stacks.set(owner, ofOwner.set(key, stack));
  return () => {
    stack.layers = stack.layers.filter((other) => other !== layer);
    if (stack.layers.length === 0) ofOwner.delete(key);
    show(owner, key, stack);
  };
}

/** A layer that puts `value` in the property and keeps its attributes. */
export const valueLayer =
  (value: unknown, enumerableIfNew: boolean): Layer =>
  (beneath) => ({
    value,
    configurable: beneath?.configurable ?? true,
    enumerable: beneath?.enumerable ?? enumerableIfNew,
    writable: beneath?.writable ?? true,
  });
