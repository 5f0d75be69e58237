// A fake, and each member of it at any depth: a Proxy around what the test has given for it.
import { Behavior, notImplemented } from '../calls/behaviors';
import { undisturbed } from '../support/bookkeeping';
import { failContextFor } from '../calls/forbidden';
import { currentContext } from '../contexts/context';
import { doubtSwallowed } from '../calls/swallowed';
import { hub } from '../support/meeting';
import { SETTER_NAMES } from '../mocks/indirection';
import type { AnyFunction } from '../protocol/hub';
import { NotImplementedError } from '../support/errors';
import { printable } from '../support/preview';
import { nameAssignedAt, spellPath } from '../support/written';
import {
  apply,
  getOwnPropertyDescriptor,
  getPrototypeOf,
  isClass,
  isFunction,
} from '../support/reflect';
import { isMock, isPlainObject, ownKeys } from '../support/reflect';
import { Assigned } from './assigned';
import { MemberCalls } from './calls';
import { isProbe, isReadByPrinter } from './probes';
import { doubleBehind, rememberDouble, type Double } from '../externals/fakes';

/** What the members of one fake share. */
export interface Family {
  behavior: Behavior;
  chain: boolean;
  root?: object;
  /** Made where the test called `fake`. */
  origin: Error;
  /** For each plain object that was given, what stands for it. They may refer to each other. */
  parts: Map<object, object>;
}

type Key = string | symbol;

const SETTERS = new Set([...SETTER_NAMES, 'calledWith', 'whenCalledWith', 'withImplementation']);
const MOCK_METHODS = new Set([
  ...SETTERS,
  'getMockImplementation',
  'getMockName',
  'mockName',
  'mockClear',
  'mockReset',
]);
const RESTORERS: unknown[] = ['mockRestore', Symbol.for('Symbol.dispose'), Symbol.dispose];
const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** A React element is a plain object too, and a class is used for more than its calls. */
const isPart = (value: unknown): value is object =>
  !doubleBehind(value) &&
  (isFunction(value) ? !isClass(value) : isPlainObject(value) && !('$$typeof' in value));

let fakesSoFar = 0;

export class Member {
  /** What code gets to hold. */
  readonly value: object;
  /** Has what was given as its own properties. */
  private readonly target: object;
  private readonly calls: MemberCalls | undefined;
  /** The members that were not given, and the mock methods. Each is made at its first read. */
  private readonly made = new Map<Key, unknown>();
  private readonly double: Double;
  private readonly assigned = new Assigned();
  /** Until it has a body or a call, its `name`, `length` and `restore` may be members. */
  private isKnownFunction: boolean;

  /** `builtIn` is what a call without a body does, for a member that every function or object has. */
  constructor(
    private readonly family: Family,
    private readonly path: Key[],
    private readonly given: object | undefined,
    parent?: Double,
    private readonly builtIn?: AnyFunction,
  ) {
    const isRoot = path.length === 0;
    const isCallable = !given || isFunction(given) || (isRoot && family.chain);
    this.isKnownFunction = isFunction(given) || builtIn !== undefined;
    // A bound function can be constructed, and has no property that cannot be deleted.
    this.target = isCallable ? function () {}.bind(undefined) : {};
    for (const key of ownKeys(this.target)) Reflect.deleteProperty(this.target, key);
    if (isCallable || isRoot) Object.setPrototypeOf(this.target, this.ancestor(isCallable));
    if (isCallable)
      this.calls = new MemberCalls(
        this.id,
        isFunction(given) ? given : this.fallback(),
        () => this.cure,
      );
    this.value = this.withRunnersMock(new Proxy(this.target, this.traps()));
    this.double = {
      site: this.calls?.site,
      // `toString` and `call` are no part of what the fake stands for, so a default passes them over.
      parent: builtIn ? undefined : parent,
      hasGivenBody: isFunction(given),
      scopes: new Set(),
    };
    rememberDouble(this.value, this.double);
    if (isRoot) family.root = this.value;
    // Bun compares own properties alone.
    if (isRoot && hub.runner?.takesOwnMocksOnly) Reflect.set(this.target, Symbol('fake'), true);
    if (given && !isFunction(given)) family.parts.set(given, this.value);
    if (given && !(isFunction(given) && isMock(given))) this.adopt(given);
  }

  private get id(): string {
    return spellPath(this.path).replace(/^\./, '') || 'fake';
  }

  private get cure(): string {
    const name = nameAssignedAt(this.family.origin) ?? 'fake';
    return `${name}${spellPath(this.path)}.mockReturnValue(…)`;
  }

  private get label(): string {
    const keys = Object.keys(this.target).map(printable).join(', ');
    return `fake${spellPath(this.path)}${keys && ` { ${keys} }`}`;
  }

  /** Printers and copies of the value get past the Proxy, but keep this. */
  private ancestor(isCallable: boolean): object {
    const inspect = (): string => `[${this.label}]`;
    const toJSON = (): unknown => (isReadByPrinter(toJSON) ? inspect : undefined);
    if (isCallable)
      return Object.create(Function.prototype, { [INSPECT]: { value: inspect } }) as object;
    return Object.create(Object.prototype, {
      [INSPECT]: { value: inspect },
      // Each way of comparing takes objects with different tags to be unlike.
      [Symbol.toStringTag]: { value: `fake ${++fakesSoFar}` },
      toJSON: { get: toJSON },
    }) as object;
  }

  private adopt(given: object): void {
    for (const key of ownKeys(given)) {
      const descriptor = { ...getOwnPropertyDescriptor(given, key)!, configurable: true };
      if (!descriptor.enumerable && isFunction(given)) continue;
      const value: unknown = descriptor.value;
      if ('value' in descriptor) descriptor.writable = true;
      if (isPart(value))
        descriptor.value =
          this.family.parts.get(value) ??
          new Member(this.family, [...this.path, key], value, this.double).value;
      Object.defineProperty(this.target, key, descriptor);
    }
  }

  private fallback(): AnyFunction {
    const { family, builtIn, id } = this;
    const fail = (...args: unknown[]): never => {
      throw undisturbed(() => {
        const error = notImplemented({ id, cure: () => this.cure }, args, fail, family.behavior);
        if (family.behavior === Behavior.Forbidden) failContextFor(error, currentContext());
        return doubtSwallowed(error);
      });
    };
    if (builtIn) return builtIn;
    if (family.chain) return () => family.root;
    return family.behavior === Behavior.DefaultValue ? () => undefined : fail;
  }

  /** Bun's matchers take only its own mocks. Such a one leads to the Proxy by inheritance. */
  private withRunnersMock(proxy: object): object {
    const { calls } = this;
    if (!calls || !hub.runner?.takesOwnMocksOnly) return proxy;
    const mock = hub.runner.makeMock!(function (this: unknown, ...args: unknown[]): unknown {
      return apply(proxy as AnyFunction, this, args);
    }) as AnyFunction & { mockClear: AnyFunction };
    calls.onClear = mock.mockClear.bind(mock);
    for (const key of ownKeys(mock)) Reflect.deleteProperty(mock, key);
    return Object.setPrototypeOf(mock, proxy) as object;
  }

  private asText(): string {
    if (this.given || this.isKnownFunction || this.path.length === 0) return `[${this.label}]`;
    const members = this.path.reduceRight<string>(
      (inner, key) => `{ ${spellPath([key]).replace(/^\./, '')}: ${inner} }`,
      '…',
    );
    const message = `${this.id} was used as a number or a string, but it has no value.\nGive it one: fake(${members})`;
    throw undisturbed(() => doubtSwallowed(new NotImplementedError(this.id, message)));
  }

  /** A type may have members of these names, so they can be set like any other. */
  private builtInFor(key: string): AnyFunction | undefined {
    if (key === 'toString') return () => this.asText();
    if (key === 'valueOf') return () => this.value;
    if (!this.calls || !/^(?:call|apply|bind)$/.test(key)) return undefined;
    return (...args: unknown[]): unknown =>
      apply(Reflect.get(Function.prototype, key) as AnyFunction, this.value, args);
  }

  private once(key: Key, make: () => unknown): unknown {
    if (!this.made.has(key)) this.made.set(key, undisturbed(make));
    return this.made.get(key);
  }

  private mockMethod(key: string): unknown {
    return this.once(key, () => (...args: unknown[]): unknown => {
      const { indirection } = this.calls!;
      this.isKnownFunction ||= SETTERS.has(key);
      const result: unknown = apply(
        Reflect.get(indirection, key) as AnyFunction,
        indirection,
        args,
      );
      return result === indirection ? this.value : result;
    });
  }

  /** What it has as a function and an Indirection. */
  private readAsMock(key: Key, calls: MemberCalls): unknown {
    if (key === '_isMockFunction') return true;
    if (key === 'mock' || key === 'calls') return Reflect.get(calls.indirection, key);
    if (key === 'prototype') return this.once(key, () => ({}));
    if (MOCK_METHODS.has(key as string)) return this.mockMethod(key as string);
    if (key === 'mockRestore') return this.mockMethod('mockReset');
    if (!this.isKnownFunction) return undefined;
    if (key === 'restore' || RESTORERS.includes(key)) return this.mockMethod('mockReset');
    if (key === 'name') return this.id;
    return key === 'length' ? ((this.given as AnyFunction | undefined)?.length ?? 0) : undefined;
  }

  private readUngiven(key: Key, reader: AnyFunction): unknown {
    const mocked = this.calls && this.readAsMock(key, this.calls);
    if (mocked !== undefined) return mocked;
    if (key === 'toJSON' && !this.calls && this.path.length === 0)
      return isReadByPrinter(reader) ? Reflect.get(this.target, INSPECT) : undefined;
    if ((key === 'name' || key === 'hasAttribute') && isReadByPrinter(reader))
      return key === 'name' ? this.label : undefined;
    const builtIn = typeof key === 'string' ? this.builtInFor(key) : undefined;
    if (!builtIn && (isProbe(key) || key in Object.prototype))
      return Reflect.get(getPrototypeOf(this.target)!, key, this.value);
    return this.once(
      key,
      () => new Member(this.family, [...this.path, key], undefined, this.double, builtIn).value,
    );
  }

  private traps(): ProxyHandler<object> {
    const { target, assigned } = this;
    // A Proxy may not disagree with a target that has been frozen.
    const changes = (): Assigned['visible'] | undefined =>
      Object.isExtensible(target) ? assigned.visible : undefined;
    const own = (key: Key): PropertyDescriptor | undefined => {
      const changed = changes();
      return changed?.has(key) ? changed.get(key) : getOwnPropertyDescriptor(target, key);
    };
    const get = (_: object, key: Key): unknown => {
      const found = own(key);
      if (found) return found.get ? found.get.call(this.value) : found.value;
      return changes()?.has(key) ? undefined : this.readUngiven(key, get);
    };
    const define = (_: object, key: Key, descriptor: PropertyDescriptor): boolean => {
      if (!changes()) return Reflect.defineProperty(target, key, descriptor);
      const isSameKind = 'value' in descriptor === 'value' in (own(key) ?? {});
      assigned.put(key, { ...(isSameKind && own(key)), ...descriptor, configurable: true });
      return true;
    };
    const answer = (receiver: unknown, args: unknown[], newTarget?: AnyFunction): unknown => {
      this.isKnownFunction = true;
      return this.calls!.answer(this.value as AnyFunction, receiver, args, newTarget);
    };
    return {
      get,
      has: (_, key) => own(key) !== undefined || get(target, key) !== undefined,
      getOwnPropertyDescriptor: (_, key) => own(key),
      ownKeys: () => [...new Set([...ownKeys(target), ...(changes()?.keys() ?? [])])].filter(own),
      defineProperty: define,
      set: (_, key, value: unknown) => {
        const found = own(key);
        if (found?.set) return (found.set.call(this.value, value), true);
        return define(target, key, { value, writable: true, enumerable: true });
      },
      deleteProperty: (_, key) =>
        changes() ? (assigned.put(key, undefined), true) : Reflect.deleteProperty(target, key),
      apply: (_, receiver, args: unknown[]) => answer(receiver, args),
      construct: (_, args: unknown[], newTarget) =>
        answer(undefined, args, newTarget as AnyFunction) as object,
    };
  }
}
