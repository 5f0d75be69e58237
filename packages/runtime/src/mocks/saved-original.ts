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
import { plainPath } from '../support/inspector';
import { packageOfFile } from '../support/selectors';
import { rememberPatch } from '../externals/patch';
import { keyIn, observeRoutes } from '../externals/route';
import { guardOf, latestModules, variableHolding } from '../calls/loads';
import type { Access, AnyFunction } from '../protocol/hub';
import { escapeRegExp, LEFT_OUT } from '../support/selectors';
import { callSites } from '../support/call-sites';
import { overlay, valueLayer, type Layer } from '../support/overlay';
import { apply, attempt, construct, isFunction, isPromise, sourceOf } from '../support/reflect';

export interface Place {
  holder: object;
  key: PropertyKey;
  access: Access;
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
  /** For each function, the name by which instrumented code has last called it. */
  names?: WeakMap<object, string>;
}

/** The runs that have set the running code off, outermost first. */
const runs = new Carrier<Run[]>();

/** The files beneath our own frames, innermost first. Undefined where the engine does not tell. */
function callingFiles(): string[] | undefined {
  const files = callSites().map((frame) =>
    // A field's initialiser has a frame above its constructor's.
    frame.getFunctionName()?.startsWith('<') ? '' : (frame.getFileName() ?? ''),
  );
  const others = files.filter((file) => file && file !== files[0]);
  return files.length > 0 ? others.map((file) => plainPath(file).replace(/\?.*/s, '')) : undefined;
}

function callerOf(site: Site, run: Run): 'test' | 'library' | 'project' {
  // The first is that of the guard.
  const files = site.module && callingFiles();
  const file = files?.[1];
  if (!files || latestModules().some(({ path }) => file?.endsWith(`/${path}`) && file !== run.file))
    return 'project';
  if (file === undefined || file.startsWith('node:') || packageOfFile(file)) return 'library';
  const isTestFile = LEFT_OUT.some((hasMark) => hasMark(file.replace(/^(?:\w:)?\//, '')));
  return file === run.file || isTestFile ? 'test' : 'project';
}

function noteName(callee: AnyFunction, receiver: unknown, written: string): void {
  const isLent = isFunction(receiver) && /\.(?:call|apply)$/.test(written);
  const name = keyIn(isLent ? written.replace(/\.\w+$/, '') : written);
  for (const run of written ? (runs.current ?? []) : [])
    (run.names ??= new WeakMap()).set(isLent ? receiver : callee, name);
}

/** What the mock methods of one Indirection were given to run. */
export class Implementations {
  private unfinished = 0;
  private isHeld = false;
  /** Each ends something that lasts while an implementation is unfinished. */
  private readonly stops: (() => void)[] = [];
  private isPlaceWatched = false;

  constructor(
    private readonly rule: Rule,
    private readonly place: Place | undefined,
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
    rememberPatch(standIn, { site, real: fn });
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

  /** Gives what to run for `body`. */
  follow(body: AnyFunction): AnyFunction {
    const file = callingFiles()?.[0];
    const finish = (): void => undisturbed(() => void (--this.unfinished === 0 && this.stop()));
    const start = (args: unknown[]): Run[] => {
      this.begin();
      return [
        ...(runs.current ?? []),
        { of: this, body, file, callbacks: args.filter(isFunction) },
      ];
    };
    return function (this: unknown, ...args: unknown[]): unknown {
      const flow = undisturbed(() => start(args));
      let result: unknown;
      try {
        return (result = runs.within(flow, (): unknown => apply(body, this, args)));
      } finally {
        if (isPromise(result)) result.then(finish, finish);
        else finish();
      }
    };
  }

  isSavedOriginal({ site, self }: Invocation): boolean {
    const run = this.isHeld ? runs.current?.findLast(({ of }) => of === this) : undefined;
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
    return caller === 'library' || (Boolean(written) && !names.includes(written!));
  }
}
