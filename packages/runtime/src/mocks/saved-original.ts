// Jest's users save a function ahead of `jest.spyOn`, to call it from their implementation:
//
//   const original = cart.total;
//   spy(cart, 'total').mockImplementation((net) => original(net) + 1);
//
// With a guard, what they saved is the target itself. So a call counts as one of the original where
// an implementation has set it off, at once or later, and the caller did not ask for the target anew.
// docs/api.md has the rule in full.
import { undisturbed } from '../support/bookkeeping';
import type { Invocation, Rule, Site } from '../calls/model';
import { Carrier } from '../contexts/carrier';
import { outsideCallers, type Caller } from '../calls/callers';
import { reportMissOf } from '../calls/misses';
import { rememberPatch, type Place as Property } from '../externals/patch';
import { keyIn } from '../externals/route';
import { guardOf, variableHolding } from '../calls/loads';
import { observeRoutes } from '../externals/observers';
import type { AnyFunction } from '../protocol/hub';
import { escapeRegExp } from '../support/selectors';
import { printable } from '../support/preview';
import { importPassedAt } from '../support/written';
import { overlay, valueLayer, type Layer } from '../support/overlay';
import { apply, attempt, construct, isFunction, isPromise, sourceOf } from '../support/reflect';

export interface Place extends Property {
  fn: AnyFunction;
}

/** One call of an implementation. */
interface Run {
  of: Implementations;
  body: AnyFunction;
  /** The functions among its arguments. Through those, the code under test goes on in its flow. */
  callbacks: AnyFunction[];
  /** The file that has set the implementation. */
  file: string | undefined;
  /** Runs the real code for this call. */
  real: AnyFunction;
  /** For each function, the name by which instrumented code has last called it, unless that was an import's. */
  names?: WeakMap<object, string | undefined>;
}

/** The runs that have set the running code off, outermost first. */
const runs = new Carrier<Run[]>();

function callerOf(site: Site, run: Run): Caller['kind'] {
  // The first is the function with the guard.
  const callers = site.module ? outsideCallers() : [];
  if (callers.length === 0) return 'project';
  const caller = callers[1];
  return caller?.file === run.file ? 'test' : (caller?.kind ?? 'node');
}

function noteName(callee: AnyFunction, _: unknown, written: string, isImported: boolean): void {
  for (const run of written ? (runs.current ?? []) : [])
    (run.names ??= new WeakMap()).set(callee, isImported ? undefined : keyIn(written));
}

/** What the mock methods of one Indirection were given to run. */
export class Implementations {
  private unfinished = 0;
  private isHeld = false;
  /** Each ends something that lasts while an implementation is unfinished. */
  private readonly stops: (() => void)[] = [];
  private isPlaceWatched = false;
  private namesInTest: (string | undefined)[] | undefined;

  constructor(
    private readonly rule: Rule,
    private readonly place: Place | undefined,
    /** Made where the test named the target. */
    private readonly origin: Error | undefined,
  ) {}

  /** Meanwhile the property gives a stand-in, which tells a fresh read from a saved function. */
  private watchPlace({ holder, key, access, fn }: Place): void {
    const site = guardOf(fn);
    if (!site) return;
    const anew = (call: () => unknown): unknown =>
      runs.current
        ? runs.within(
            runs.current.filter(({ of }) => of !== this),
            call,
          )
        : call();
    const standIn: AnyFunction = new Proxy(fn, {
      apply: (_, receiver, args: unknown[]) => anew(() => apply(fn, receiver, args)),
      construct: (_, args: unknown[], newTarget) =>
        anew(() => construct(fn, args, newTarget === standIn ? fn : newTarget)) as object,
    });
    rememberPatch(standIn, { sites: [site], real: fn });
    const layer: Layer =
      access === 'value'
        ? valueLayer(standIn, false)
        : (beneath) => ({ ...beneath, [access]: standIn });
    const undo = attempt(() => overlay(holder, key, layer));
    this.isPlaceWatched = undo !== undefined;
    if (undo) this.stops.push(undo, () => (this.isPlaceWatched = false));
  }

  private stop(): void {
    for (const stop of this.stops.splice(0)) stop();
  }

  private begin(): void {
    if (!this.isHeld) {
      this.isHeld = true;
      // Asking makes the storage, where there can be one.
      void runs.followsAwaits;
      this.rule.watches.push(runs.hold([]), () => this.stop());
    }
    if (this.unfinished++ > 0) return;
    this.stops.push(observeRoutes((...given) => noteName(...given)));
    if (this.place) this.watchPlace(this.place);
  }

  /** Gives what to run for `body`, as the body of a `wrap`. */
  follow(body: AnyFunction): AnyFunction {
    const file = outsideCallers()[0]?.file;
    const finish = (): void => undisturbed(() => void (--this.unfinished === 0 && this.stop()));
    const start = (real: AnyFunction, args: unknown[]): Run[] => {
      this.begin();
      return [
        ...(runs.current ?? []),
        { of: this, body, file, real, callbacks: args.filter(isFunction) },
      ];
    };
    return function (this: unknown, real: AnyFunction, ...args: unknown[]): unknown {
      const flow = undisturbed(() => start(real, args));
      let result: unknown;
      try {
        return (result = runs.within(flow, (): unknown => apply(body, this, args)));
      } finally {
        if (isPromise(result)) result.then(finish, finish);
        else finish();
      }
    };
  }

  private get currentRun(): Run | undefined {
    return this.isHeld ? runs.current?.findLast(({ of }) => of === this) : undefined;
  }

  /** The real code of the call that one of these implementations is answering. */
  get realCode(): AnyFunction | undefined {
    return this.currentRun?.real;
  }

  isSavedOriginal({ site, self }: Invocation): boolean {
    const run = this.currentRun;
    if (!run) return false;
    const own = site.name
      .replace(/~\d+$/, '')
      .split(/[.: ]/)
      .at(site.kind === 'constructor' ? -2 : -1)!;
    const names = [
      own,
      self?.name,
      self && variableHolding(self)?.name,
      this.place?.key,
      'default',
      // The test may have imported it under another name.
      (this.namesInTest ??= [
        this.origin && !this.place ? importPassedAt(this.origin) : undefined,
      ])[0],
    ].filter((name) => typeof name === 'string' && name !== '') as string[];
    const caller = callerOf(site, run);
    if (caller === 'test') {
      const call = new RegExp(`(?<![\\w$])(?:${names.map(escapeRegExp).join('|')})\\)?\\(`);
      const isNamedIn = (fn: AnyFunction): boolean =>
        call.test(sourceOf(fn)) && !sourceOf(fn).includes('requireActual');
      return this.isPlaceWatched || ![run.body, ...run.callbacks].some(isNamedIn);
    }
    if (run.callbacks.length > 0) return false;
    const written = run.names?.get(self!);
    if (caller !== 'project') return true;
    if (!written || names.includes(written)) return false;
    reportMissOf(
      this.rule,
      site.id,
      `While its mock implementation ran, ${printable(site.id)} was called as ${printable(written)}. That was taken for the saved ` +
        'original, and ran the real code. Use wrap to reach the real code, and replace to answer every call.',
    );
    return true;
  }
}
