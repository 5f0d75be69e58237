// Which class a value is of, by a name that holds in any realm and in a later run.
import { EventEmitter } from 'node:events';
import http from 'node:http';
import net from 'node:net';
import stream from 'node:stream';
import {
  attempt,
  classOfPrototype,
  isFunction,
  isNative,
  nameOf,
  ownPrototypeChainOf,
  ownValue,
  type AnyFunction,
} from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import { runInThisContext } from '@indirections/runtime/for-node';
import type { LiveNode } from '../calls/model';

/** A DOM environment hides some of Node's globals. */
export const platformClass = (name: string): unknown =>
  Reflect.get(globalThis, name) ?? Reflect.get(runInThisContext('globalThis') as object, name);

const nodeClass = (name: string): unknown =>
  [{ EventEmitter }, stream, net, http]
    .map((exported) => ownValue(exported, name))
    .find(isFunction);

/** Where the prototype does not say: decimal.js keeps `constructor` in each instance, and axios behind a getter. */
export function ownClassOf(value: object): AnyFunction | undefined {
  const Class = attempt((): unknown => value.constructor);
  return isFunction(Class) && ownValue(Class, 'prototype') === Object.getPrototypeOf(value)
    ? Class
    : undefined;
}

/** Nearest first. Undefined where it inherits members from an object that belongs to no class. */
export function classesOf(value: object): AnyFunction[] | undefined {
  const links = ownPrototypeChainOf(value).slice(1);
  const found = links.map(
    (link, at) => classOfPrototype(link) ?? (at === 0 ? ownClassOf(value) : undefined),
  );
  // Node's own errors hide their class, and a parser's results have an empty prototype.
  const nearest = found.findIndex(isFunction);
  const hasMembers = links
    .slice(0, nearest === -1 ? undefined : nearest)
    .some((link) => Reflect.ownKeys(link).length > 0);
  return hasMembers && nameOf(found.at(-1)) !== 'Error' ? undefined : found.filter(isFunction);
}

/** Looking for a package's class is slow, and its instances are many. */
const classNames = new WeakMap<AnyFunction, string | undefined>();

export function nameOfClass(Class: AnyFunction): string | undefined {
  if (!classNames.has(Class))
    classNames.set(Class, isNative(Class) ? undefined : internals.nameOfClass(Class));
  return classNames.get(Class);
}

/** By name, since Jest gives a test file classes of its own, and Node's modules use others. */
export const isPlatforms = (Class: AnyFunction): boolean =>
  !/^(?!package )./.test(nameOfClass(Class) ?? '');

export function describeClass(value: object): Pick<LiveNode, 'name' | 'class'> {
  const classes = ownPrototypeChainOf(value)
    .slice(1)
    .flatMap((link) => classOfPrototype(link) ?? []);
  const builtIn = (name: string): string | undefined =>
    (nodeClass(name) ?? platformClass(name)) ? name : undefined;
  const found = classes.map((Class) => nameOfClass(Class) ?? builtIn(nameOf(Class))).find(Boolean);
  const name = nameOf(classes[0]);
  return { ...(name && { name }), ...(found && { class: found }) };
}

const prototypes = new WeakMap<LiveNode, object>();

/** For a handle on replay. A class that cannot be found is made up, with its name. */
export function prototypeNamed(node: LiveNode): object {
  if (prototypes.has(node)) return prototypes.get(node)!;
  const { class: id = '', name, callable } = node;
  const found = id.includes(':') ? internals.classNamed(id) : (nodeClass(id) ?? platformClass(id));
  let prototype = (isFunction(found) ? found : callable ? Function : Object).prototype as object;
  if (name !== undefined && name !== nameOf(found)) {
    const constructor = { [name]: function () {} }[name]!;
    prototype = constructor.prototype = Object.create(prototype, {
      constructor: { value: constructor },
    }) as object;
  }
  prototypes.set(node, prototype);
  return prototype;
}
