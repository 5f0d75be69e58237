// Random settings of every kind, on every kind of target, against the precedence of docs/default-behaviours.md.
import { AsyncResource } from 'node:async_hooks';
import os from 'node:os';
import fc from 'fast-check';
import { Behavior, fake, isolate, replace, setDefault, spy, wrap } from 'indirections';
import { captureLogs } from 'indirections/logs';
import * as code from './src/callers';
import { Animal } from './src/kinds';

const { DefaultValue, Fallthrough, NotImplemented } = Behavior;
const everywhere = { everywhere: true };

/** The documented order, lowest first. */
const RANK = { selector: 1, class: 2, function: 3, instance: 4, body: 5, instanceBody: 6 };

/** A setting holds for the project's calls, and unless `isRouted` says otherwise, for the test's too. */
const body = (set, more) => ({ rank: RANK.body, set: (n) => set(() => n), ...more });
const watcher = (set, more) => ({ set, watches: true, ...more });
const routed = { isRouted: true };
const onInstance = { rank: RANK.instanceBody };
const defaults = (scope, rank, { empty, real, ...more }) => [
  { rank, gives: empty, set: () => setDefault(scope, DefaultValue), ...more },
  { rank, gives: real, set: () => setDefault(scope, Fallthrough), ...more },
  { rank, gives: 'stopped', set: () => setDefault(scope, NotImplemented), ...more },
];

/** Each gives what its real code returns, the ways to call it, and the ways to set it. */
const TARGETS = {
  'a guarded method'() {
    const animal = new Animal();
    const outcomes = { empty: 0, real: 4 };
    return {
      real: 4,
      byTest: () => animal.legs(),
      settings: [
        body((fn) => replace(animal, 'legs', fn), onInstance),
        body((fn) => replace(Animal.prototype, 'legs', fn)),
        body((fn) => wrap('src/kinds.ts:Animal.legs', fn)),
        body((fn) => spy(animal, 'legs').mockImplementation(fn), { ...onInstance, watches: true }),
        watcher(() => spy(Animal.prototype, 'legs')),
        ...defaults(animal, RANK.instance, outcomes),
        ...defaults(Animal, RANK.class, outcomes),
        ...defaults('src/kinds.ts', RANK.selector, outcomes),
      ],
    };
  },
  'a function of Node'() {
    const outcomes = { empty: undefined, real: os.hostname(), ...routed };
    return {
      real: os.hostname(),
      owners: [os],
      byTest: () => os.hostname(),
      byProject: [code.hostByMember, code.hostByCopy],
      settings: [
        body((fn) => replace(os.hostname, fn), routed),
        body((fn) => wrap(os, 'hostname', fn), routed),
        body((fn) => replace(os, 'hostname', fn, everywhere)),
        body((fn) => spy(os.hostname, everywhere).mockImplementation(fn), { watches: true }),
        watcher(() => spy(os, 'hostname'), routed),
        watcher(() => spy(os, 'hostname', everywhere)),
        ...defaults(os.hostname, RANK.function, outcomes),
        ...defaults(os, RANK.selector, outcomes),
      ],
    };
  },
  'a patched method'() {
    class Meter {
      read() {
        return 4;
      }
    }
    const meter = new Meter();
    const outcomes = { empty: undefined, real: 4 };
    return {
      real: 4,
      owners: [meter, Meter.prototype],
      byTest: () => meter.read(),
      byProject: [() => code.readOf(meter), code.boundReadOf(meter)],
      settings: [
        body((fn) => replace(meter, 'read', fn), onInstance),
        body((fn) => replace(Meter.prototype, 'read', fn)),
        watcher(() => spy(meter, 'read')),
        watcher(() => spy(Meter.prototype, 'read')),
        ...defaults(meter, RANK.instance, outcomes),
      ],
    };
  },
  'a guarded function in a patched field'() {
    const panel = new code.Panel();
    return {
      real: 4,
      owners: [panel],
      byTest: () => panel.read(),
      byProject: [() => code.readOf(panel)],
      settings: [
        body((fn) => replace(panel, 'read', fn), onInstance),
        body((fn) => replace(code.level, fn)),
        watcher(() => spy(panel, 'read')),
        watcher(() => spy(code.level)),
        ...defaults(panel, RANK.instance, { empty: undefined, real: 4 }),
        ...defaults(code.level, RANK.function, { empty: 0, real: 4 }),
      ],
    };
  },
  'console.warn under a capture'() {
    captureLogs();
    return {
      real: undefined,
      byTest: () => console.warn('low'),
      byProject: [code.warn],
      settings: [
        body((fn) => replace(console, 'warn', fn), routed),
        body((fn) => replace(console, 'warn', fn, everywhere)),
        watcher(() => spy(console, 'warn'), routed),
        watcher(() => spy(console, 'warn', everywhere)),
        { set: () => captureLogs() },
      ],
    };
  },
  "a fake's member"() {
    const meter = fake({});
    return {
      real: 'stopped',
      byTest: () => meter.read(),
      byProject: [() => code.readOf(meter)],
      settings: [
        body((fn) => replace(meter, 'read', fn)),
        body((fn) => (meter.read.mockImplementation(fn), {})),
        watcher(() => spy(meter, 'read')),
        ...defaults(meter, RANK.class, { empty: undefined, real: 'stopped', watches: true }),
      ],
    };
  },
};

/** What one `isolate(fn)` runs. It stays open, and runs what it is given, until it is ended. */
function openFlow(parent) {
  const flow = { parent };
  const ended = parent.run(() =>
    isolate(
      () =>
        new Promise((resolve) => {
          flow.run = AsyncResource.bind((work) => work());
          flow.end = () => (resolve(), ended);
        }),
    ),
  );
  return flow;
}

const isWithin = (flow, other) =>
  flow !== undefined && (flow === other || isWithin(flow.parent, other));

function outcomeOf(call) {
  try {
    return call();
  } catch (error) {
    if (error.name !== 'NotImplementedError') throw error;
    return 'stopped';
  }
}

function expectAsModel(target, live, flows) {
  const calls = [[target.byTest, true], ...(target.byProject ?? []).map((call) => [call, false])];
  const watchers = live.filter(({ watches }) => watches);
  const counts = () => watchers.map(({ handle }) => handle.calls.length);
  for (const flow of flows) {
    for (const [call, isByTest] of calls) {
      const sees = (setting) => isWithin(flow, setting.flow) && !(isByTest && setting.isRouted);
      const ranked = live.filter((setting) => setting.rank && sees(setting));
      const winner = ranked.sort((a, b) => a.rank - b.rank).at(-1);
      const expected = counts().map((count, at) => count + Number(sees(watchers[at])));
      expect(flow.run(() => outcomeOf(call))).toBe(winner ? winner.gives : target.real);
      expect(counts()).toEqual(expected);
    }
  }
}

async function follow(plan, makeTarget) {
  const root = { run: (work) => work() };
  const [flows, contexts] = [[root], [isolate()]];
  const target = makeTarget();
  const propertiesOf = () => (target.owners ?? []).map(Object.getOwnPropertyDescriptors);
  const before = propertiesOf();
  let live = [];
  try {
    for (const [index, [step, pick, where]] of plan.entries()) {
      const flow = flows[where % flows.length];
      const inner = (list) => list.splice(1 + (pick % (list.length - 1)), 1)[0];
      if (step === 'open') contexts.push(isolate());
      if (step === 'fork' && flows.length < 4) flows.push(openFlow(flow));
      if (step === 'set') {
        const kind = target.settings[pick % target.settings.length];
        const handle = flow.run(() => kind.set(100 + index));
        live.push({
          gives: 100 + index,
          ...kind,
          handle,
          flow,
          owner: flow === root ? contexts.at(-1) : flow,
        });
      }
      const chosen = live[pick % live.length];
      if (step === 'restore' && chosen?.handle.restore) {
        chosen.handle.restore();
        live = live.filter((other) => other !== chosen);
      }
      const ended =
        (step === 'close' && contexts[1] && inner(contexts)) ||
        (step === 'join' && flows[1] && inner(flows));
      if (ended) await (ended.end ?? ended.restore)();
      live = live.filter(({ owner }) => owner !== ended);
      expectAsModel(target, live, flows);
    }
  } finally {
    for (const flow of flows.slice(1)) await flow.end();
    for (const context of contexts.reverse()) context.restore();
  }
  expect(propertiesOf()).toEqual(before);
}

const STEPS = ['set', 'set', 'set', 'restore', 'open', 'close', 'fork', 'join'];
const plans = fc.array(fc.tuple(fc.constantFrom(...STEPS), fc.nat(999), fc.nat(11)), {
  maxLength: 20,
  size: 'max',
});

test.each(Object.keys(TARGETS))('settings on %s agree with the model, and leave nothing', (name) =>
  fc.assert(
    fc.asyncProperty(plans, (plan) => follow(plan, TARGETS[name])),
    { seed: 1, numRuns: 30 },
  ),
);
