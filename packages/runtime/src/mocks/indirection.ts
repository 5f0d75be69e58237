// The handle that a test gets for a rule.
import { undisturbed } from '../support/bookkeeping';
import type { Rule } from '../calls/model';
import type { MockState } from '../calls/recorder';
import { isLive, renew } from '../calls/rules';
import { isInHook } from '../contexts/context';
import type { Subject } from '../contexts/doubts';
import { executeOriginal, expectFunction } from '../contexts/isolate';
import { contextToSetIn } from '../contexts/late-work';
import { restorable } from '../support/restorable';
import { hub } from '../support/meeting';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { previewArguments, printable } from '../support/preview';
import { getPrototypeOf, isThenable } from '../support/reflect';
import { Answers } from './answers';
import { Implementations, type Place } from './saved-original';
import type { Indirection } from './types';

const BODIES: Record<string, (given: unknown) => AnyFunction> = {
  mockImplementation(body = () => undefined) {
    expectFunction(body, 'mockImplementation');
    return body as AnyFunction;
  },
  mockReturnValue: (value) => () => value,
  mockResolvedValue: (value) => () => Promise.resolve(value),
  mockRejectedValue: (error) => () => Promise.reject(error),
  mockThrow: (error) => () => {
    throw error;
  },
};

function returnThis(this: unknown): unknown {
  return this;
}

export const SETTER_NAMES = [
  ...Object.keys(BODIES).flatMap((name) => [name, `${name}Once`]),
  'mockReturnThis',
];

/** `willSet` is called ahead of each change. Each setter gives `self`. */
function settersFor(
  answers: Answers,
  willSet: () => void,
  self: object,
): Record<string, AnyFunction> {
  const setter = (change: (given: unknown) => void) => (given: unknown) => {
    undisturbed(() => (willSet(), change(given)));
    return self;
  };
  const setters: Record<string, AnyFunction> = {
    mockReturnThis: setter(() => answers.set(returnThis, 'mockReturnThis')),
  };
  for (const [name, bodyOf] of Object.entries(BODIES)) {
    setters[name] = setter((given) => answers.set(bodyOf(given), name));
    setters[`${name}Once`] = setter((given) => answers.enqueue(bodyOf(given), `${name}Once`));
  }
  return setters;
}

export interface Naming extends Subject {
  /** What the runner's matchers call it. */
  name: string;
  owner?: unknown;
  /** Made where the test named the target. */
  origin?: Error;
  /** The property that holds the function, where the test has named it so. */
  place?: Place;
  /** The error for any mock method that would set a body. */
  whyNoBody?: string;
  /** Called when its calls are forgotten. */
  onClear?: () => void;
  /** Called when a mock method first sets a body. */
  onFirstBody?: () => void;
}

/** Vitest takes only a function for a mock, and Bun only one of its own. */
function newFunction({ recorder }: Rule): { fn: AnyFunction; clearTwin?: () => void } {
  const refuse = (): never => {
    throw new IndirectionsError('An Indirection only records calls. Call its target instead.');
  };
  if (!hub.runner?.takesOwnMocksOnly) return { fn: refuse };
  const fn = hub.runner.makeMock!(refuse) as AnyFunction;
  const native = (key: string): unknown => Reflect.get(getPrototypeOf(fn)!, key, fn);
  recorder!.twin = () => native('mock') as MockState;
  return { fn, clearTwin: () => void (native('mockClear') as AnyFunction).call(fn) };
}

export function toIndirection(rule: Rule, restore: () => void, naming: Naming): Indirection {
  const { fn, clearTwin } = newFunction(rule);
  const recorder = rule.recorder!;
  const implementations = new Implementations(rule, naming.place, naming.origin);
  const answers = new Answers(naming, implementations);
  let { name } = naming;

  function willSet(): void {
    if (naming.whyNoBody) throw new IndirectionsError(naming.whyNoBody);
    const context = contextToSetIn();
    if (!isLive(rule)) {
      throw new IndirectionsError(
        `The setting for ${printable(naming.id)} has been restored, or its test has ended, so a body would never run. ` +
          'Make it anew in this test or in beforeEach, or once in beforeAll.',
      );
    }
    renew(rule);
    rule.isShared &&= isInHook(context);
    if (rule.answers) return;
    rule.answers = answers;
    naming.onFirstBody?.();
  }

  function calledWith(...expected: unknown[]): object {
    const list = `(${undisturbed(() => previewArguments(expected))})`;
    const shown = (): string => (naming.shown?.() ?? naming.id) + list;
    const own = new Answers({ ...naming, id: naming.id + list, shown }, implementations);
    const branch = {};
    return Object.assign(
      branch,
      settersFor(own, () => (willSet(), answers.addBranch(expected, own)), branch),
    );
  }

  function withImplementation(body: AnyFunction, during: () => unknown): unknown {
    const putBack = undisturbed(() => (willSet(), answers.setAside(body)));
    let result: unknown;
    try {
      result = during();
    } finally {
      if (!isThenable(result)) putBack();
    }
    return isThenable(result)
      ? Promise.resolve(result)
          .finally(putBack)
          .then(() => fn)
      : fn;
  }

  /** `vi.when` asks for the implementation, calls it where no behaviour matches, and at its end puts it back. */
  function withoutBody(this: unknown, ...args: unknown[]): unknown {
    const [site] = rule.sites;
    const target = site?.real ?? site?.value;
    const real =
      implementations.realCode ??
      (target &&
        ((...given: unknown[]): unknown =>
          executeOriginal((): unknown => target.apply(this, given))));
    if (!real) {
      throw new IndirectionsError(
        `This is the real code of ${printable(naming.id)}, which only its mock implementation can call. Elsewhere, use executeOriginal.`,
      );
    }
    return rule.action.kind === 'wrap' ? rule.action.body.call(this, real, ...args) : real(...args);
  }

  function ownImplementation(): AnyFunction | undefined {
    const { action } = rule;
    if (action.kind === 'replace') return action.body;
    return action.kind === 'spy' || action.kind === 'wrap' ? withoutBody : undefined;
  }

  const setters = settersFor(answers, willSet, fn);
  const mockClear = (): unknown => (recorder.clear(), clearTwin?.(), naming.onClear?.(), fn);
  const members = {
    ...setters,
    mockImplementation: (body?: unknown): unknown =>
      body === withoutBody ? (answers.unset(), fn) : setters.mockImplementation!(body),
    _isMockFunction: true,
    calledWith,
    whenCalledWith: calledWith,
    withImplementation,
    getMockImplementation: () => answers.standingBody ?? ownImplementation(),
    getMockName: () => name,
    mockName: (given: string) => ((name = given || name), fn),
    mockClear,
    mockReset: () => (undisturbed(() => answers.reset()), mockClear()),
    mockRestore: restore,
  };
  for (const [key, value] of Object.entries(members)) {
    Object.defineProperty(fn, key, { value, configurable: true, writable: true });
  }
  Object.defineProperties(fn, {
    mock: { get: () => undisturbed(() => recorder.mock) },
    calls: { get: () => undisturbed(() => recorder.calls), enumerable: true },
  });
  rule.handle = { indirection: fn, owner: naming.owner };
  return restorable(fn, restore) as unknown as Indirection;
}
