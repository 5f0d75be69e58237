import fc from 'fast-check';
import { Behavior, isolate, replace, setDefault, spy } from 'indirections';
import { Animal } from './src/kinds';

const animal = new Animal();
const unguarded = { legs: () => 4 };

// Each way to set something, with its rank and what `legs()` then gives.
const SETTERS = [
  { rank: 6, target: animal, set: (n) => replace(animal, 'legs', () => n) },
  { rank: 5, target: animal, set: (n) => replace(Animal.prototype, 'legs', () => n) },
  { rank: 5, target: animal, set: (n) => replace('src/kinds.ts:Animal.legs', () => n) },
  { rank: 4, target: animal, gives: 4, set: () => setDefault(animal, Behavior.Fallthrough) },
  { rank: 2, target: animal, gives: 0, set: () => setDefault(Animal, Behavior.DefaultValue) },
  { rank: 1, target: animal, gives: 4, set: () => setDefault('src/**', Behavior.Fallthrough) },
  { rank: 5, target: unguarded, set: (n) => replace(unguarded, 'legs', () => n) },
  { rank: 0, target: unguarded, gives: 4, set: () => spy(unguarded, 'legs') },
];

const steps = fc.array(
  fc.tuple(fc.constantFrom('set', 'set', 'restore', 'open', 'end'), fc.nat()),
  { maxLength: 40 },
);

test('any interleaving of set, restore and context end agrees with a model, and leaves nothing', () => {
  const before = Object.getOwnPropertyDescriptor(unguarded, 'legs');
  const property = fc.property(steps, (plan) => {
    const contexts = [isolate()];
    const made = [];
    let live = [];
    const end = (context) => {
      context.restore();
      contexts.splice(contexts.indexOf(context), 1);
      live = live.filter((setting) => setting.context !== context);
    };
    for (const [index, [step, pick]] of plan.entries()) {
      if (step === 'open') contexts.push(isolate());
      if (step === 'end' && contexts.length > 1) end(contexts[1 + (pick % (contexts.length - 1))]);
      if (step === 'set') {
        const { set, gives = 100 + index, ...setter } = SETTERS[pick % SETTERS.length];
        made.push({ ...setter, gives, context: contexts.at(-1), indirection: set(gives) });
        live.push(made.at(-1));
      }
      if (step === 'restore' && made.length > 0) {
        const setting = made[pick % made.length];
        setting.indirection.restore();
        live = live.filter((other) => other !== setting);
      }
      for (const target of [animal, unguarded]) {
        const winner = live
          .filter((setting) => setting.target === target)
          .sort((a, b) => a.rank - b.rank)
          .at(-1);
        expect(target.legs()).toBe(winner?.gives ?? 4);
      }
    }
    [...contexts].forEach(end);
    const recorded = () => made.map(({ indirection }) => indirection.calls.length);
    const counts = recorded();
    expect([animal.legs(), unguarded.legs(), recorded()]).toEqual([4, 4, counts]);
    expect(Object.getOwnPropertyDescriptor(unguarded, 'legs')).toEqual(before);
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
