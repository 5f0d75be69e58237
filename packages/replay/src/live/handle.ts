// The stand-in for a live object: a proxy whose every trap is a use.
import type { AnyFunction } from '@indirections/runtime/for-all';
import type { Edge } from '../calls/edge';
import type { LiveNode } from '../calls/model';
import type { Recording } from '../recording';
import { prototypeNamed } from '../values/classes';
import type { Caller } from '@indirections/runtime/for-extensions';
import { callerOf, idOf, METHOD, Uses } from './uses';

export class Handle {
  private readonly usesByRecording = new Map<Recording, Uses>();
  private readonly methods = new Map<string | symbol, AnyFunction>();
  /** What the caller holds. */
  self: object = this;

  constructor(
    private readonly edge: Edge,
    readonly node: LiveNode,
    readonly label: string,
    readonly real: object | undefined,
  ) {}

  /** One that a hook or an earlier test got is used under the running test's name, so that this test can run alone. */
  private get uses(): Uses {
    const own = this.edge.recording;
    const edge = this.edge.now();
    const { recording } = edge;
    if (!this.usesByRecording.has(recording)) {
      const node =
        recording === own ? this.node : recording.borrow(`${own.name}: ${this.label}`, this.node);
      this.usesByRecording.set(recording, new Uses(edge, node, this.label, this.real));
    }
    return this.usesByRecording.get(recording)!;
  }

  /** The scope may come by a stand-in, as through a closure. */
  private get isDirect(): boolean {
    return this.real !== undefined && !this.edge.side.isOutside;
  }

  call(id: string, args: unknown[], run: (real: object, args: unknown[]) => unknown): unknown {
    return this.isDirect ? run(this.real!, args) : this.uses.call(id, args, this.self, run);
  }

  private read(
    id: string,
    look: (real: object) => unknown,
    caller: Caller | undefined,
    isProbe?: boolean,
  ): unknown {
    return this.isDirect ? look(this.real!) : this.uses.read(id, look, caller, isProbe);
  }

  private methodAt(key: string | symbol): AnyFunction {
    if (
      /^(?:then|catch|finally)$/.test(String(key)) &&
      this.read('.then', (real) => Reflect.get(real, 'then'), undefined, true)
    ) {
      const settled = (): Promise<unknown> =>
        this.call(
          'await()',
          [],
          (real) =>
            new Promise(
              (resolve, reject) => void (real as PromiseLike<unknown>).then(resolve, reject),
            ),
        ) as Promise<unknown>;
      return (...args: unknown[]) =>
        (Reflect.get(Promise.prototype, key) as AnyFunction).apply(settled(), args) as unknown;
    }
    return (...args: unknown[]) =>
      this.call(`${idOf(key)}()`, args, (real, given): unknown =>
        Reflect.apply(Reflect.get(real, key) as AnyFunction, real, given),
      );
  }

  get prototype(): object {
    return (this.real && (Object.getPrototypeOf(this.real) as object)) ?? prototypeNamed(this.node);
  }

  get(key: string | symbol, caller: Caller | undefined): unknown {
    if (key === 'constructor') return Reflect.get(this.prototype, key);
    // These work on a stand-in as they are.
    if (this.node.callable && /^(?:call|apply|bind)$/.test(String(key)))
      return Reflect.get(Function.prototype, key);
    // What Node looks for differs from one of its versions to the next.
    const isProbe = typeof key === 'symbol' || key === 'then' || caller?.kind === 'node';
    const value = this.read(idOf(key), (real) => Reflect.get(real, key), caller, isProbe);
    if (value !== METHOD) return value;
    if (!this.methods.has(key)) this.methods.set(key, this.methodAt(key));
    return this.methods.get(key);
  }

  set(key: string | symbol, value: unknown): boolean {
    return this.call(`set ${idOf(key)}()`, [value], (real, [given]) =>
      Reflect.set(real, key, given),
    ) as boolean;
  }

  /** Its target is a dummy, which is all that `console.log` sees of a proxy. */
  makeProxy(): object {
    const target = this.node.callable ? function () {}.bind(undefined) : {};
    const shown = `[${this.node.name ?? 'handle'} from ${this.label}]`;
    Object.defineProperty(target, Symbol.for('nodejs.util.inspect.custom'), {
      value: () => shown,
      configurable: true,
    });
    const get = (_: object, key: string | symbol): unknown =>
      key === Symbol.for('nodejs.util.inspect.custom') ? () => shown : this.get(key, callerOf(get));
    const has = (_: object, key: string | symbol): boolean =>
      Boolean(
        this.read(
          `has ${idOf(key)}`,
          (real) => key in real,
          callerOf(has),
          typeof key === 'symbol',
        ),
      );
    const ownKeys = (): string[] =>
      (this.read('keys', (real) => Object.keys(real), callerOf(ownKeys)) ?? []) as string[];
    const describe = (_: object, key: string | symbol): PropertyDescriptor | undefined => {
      const isOwn = this.read(
        `own ${idOf(key)}`,
        (real) => Object.hasOwn(real, key),
        callerOf(describe),
        typeof key === 'symbol',
      );
      // An accessor, so that listing its keys reads no value.
      return isOwn
        ? {
            get: () => this.get(key, undefined),
            set: (value) => void this.set(key, value),
            enumerable: true,
            configurable: true,
          }
        : undefined;
    };
    return (this.self = new Proxy(target, {
      get,
      has,
      ownKeys,
      getOwnPropertyDescriptor: describe,
      getPrototypeOf: () => this.prototype,
      set: (_, key, value) => this.set(key, value),
      deleteProperty: (_, key) =>
        this.call(`delete ${idOf(key)}()`, [], (real) =>
          Reflect.deleteProperty(real, key),
        ) as boolean,
      apply: (_, receiver, args: unknown[]) =>
        this.call('()', args, (real, given): unknown =>
          Reflect.apply(real as AnyFunction, this.edge.unwrap(receiver), given),
        ),
      construct: (_, args: unknown[]) =>
        this.call('new ()', args, (real, given): unknown =>
          Reflect.construct(real as AnyFunction, given),
        ) as object,
    }));
  }
}
