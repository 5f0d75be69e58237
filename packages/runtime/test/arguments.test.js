// A replaced function without a guard, passed to code that has no routes.
import { EventEmitter } from 'node:events';
import { realm, WRITERS } from '../../../test/support/engines.cjs';

describe.each(WRITERS)('%s', (engine) => {
  function loaded(expression, more = {}) {
    const lib = { twice: (n) => n * 2, Client: class {}, ...more };
    const source = `import * as lib from 'lib'; import { twice, Client } from 'lib';
      export const run = (given) => ${expression}, callAll = () => [twice(), lib.twice(), new Client()];`;
    const { api, load } = realm(engine, source, {
      packages: { lib: { __esModule: true, ...lib } },
      options: { strict: true },
    });
    return { api, lib, run: load().run };
  }

  test.each([
    ['[1].map(twice)', [-1]],
    ['[1, 2].toSorted(twice)', [2, 1]],
    ['[1].map(given ?? twice)', [-1]],
    ['[1].map(given ? String : lib.twice)', [-1]],
    ['Array.from([1], twice)', [-1]],
    ['[].flatMap.call([1], twice)', [-1]],
    ["'1'.replace(/1/, twice)", '-1'],
    ['lib.getAll([1], twice)', [-1]],
    ['lib.register([1], twice)', [-1]],
  ])('%s calls the body', (expression, expected) => {
    const map = (list, fn) => list.map(fn);
    const { api, lib, run } = loaded(expression, { getAll: map, register: map });
    api.replace(lib.twice, () => -1);
    expect(run()).toEqual(expected);
  });

  test.each([
    'Promise.resolve(twice)',
    'Array.of(twice)[0]',
    '[0].with(0, twice)[0]',
    'new WeakRef(twice).deref()',
    'new Map().set(1, twice).get(1)',
    '(Array.prototype.push.call(given, twice), given[0])',
    '((fn) => fn)(twice)',
  ])('%s keeps its identity', async (expression) => {
    const { api, lib, run } = loaded(expression);
    api.replace(lib.twice, () => -1);
    expect(await run([])).toBe(lib.twice);
  });

  test('a list that has the function is searched for the real one', () => {
    const { api, lib, run } = loaded('lib.find(given, twice)', {
      find: (list, item) => list.indexOf(item),
    });
    api.replace(lib.twice, () => -1);
    expect(run([0, lib.twice])).toBe(1);
  });

  class Bus {
    entries = [];
    join = (fn) => void this.entries.push({ fn });
    leave = (fn) => void (this.entries = this.entries.filter((entry) => entry.fn !== fn));
  }

  test.each(
    ['before', 'during'].flatMap((joins) => ['during', 'after'].map((leaves) => [joins, leaves])),
  )("a library's listener that joins %s a replacement can leave %s it", (joins, leaves) => {
    const bus = new Bus();
    const { api, lib, run } = loaded('lib.bus[given](twice)', { bus });
    if (joins === 'before') run('join');
    const { restore } = api.replace(lib.twice, () => -1);
    if (joins === 'during') run('join');
    expect(bus.entries[0].fn(1)).toBe(joins === 'during' ? -1 : 2);
    if (leaves === 'after') restore();
    run('leave');
    expect(bus.entries).toEqual([]);
  });

  test('a list that a library has made anew in a private field is seen', () => {
    const Store = new Function(`return class {
      #all = [];
      has(fn) { return this.#all.includes(fn); }
      add(fn) { this.#all = [...this.#all, fn]; }
      drop(fn) { return (this.#all = this.#all.filter((each) => each !== fn)); }
    }`)();
    const store = new Store();
    const { api, lib, run } = loaded('lib.store[given](twice)', { store });
    api.replace(lib.twice);
    run('has');
    store.add(lib.twice);
    expect(run('drop')).toEqual([]);
  });

  test('a spy on one member sees no call of another that holds the same function', () => {
    const nothing = () => {};
    const logger = { info: nothing, warn: nothing };
    const { api, run } = loaded('lib.logger[given]()', { logger });
    const warn = api.spy(logger, 'warn');
    ['info', 'warn'].forEach(run);
    expect(warn.calls).toHaveLength(1);
  });

  test('a mock gets the stand-in, whatever code it has', () => {
    const { api, lib, run } = loaded('given(twice)');
    api.replace(lib.twice, () => -1);
    expect(run(jest.fn().mockImplementationOnce((fn) => fn(1)))).toBe(-1);
  });

  test('the payload of an event is a stand-in', () => {
    const { api, lib, run } = loaded("given.emit('job', twice)");
    const results = [];
    api.replace(lib.twice, () => -1);
    run(new EventEmitter().on('job', (job) => results.push(job(1))));
    expect(results).toEqual([-1]);
  });

  test('a stand-in that was kept outlasts a later setting', () => {
    const bus = new Bus();
    const { api, lib, run } = loaded('given ? lib.bus[given](twice) : lib.ignore(twice)', {
      bus,
      ignore() {},
    });
    api.isolate(() => (api.replace(lib.twice), run('join')));
    api.isolate(() => (api.replace(lib.twice), run()));
    run('leave');
    expect(bus.entries).toEqual([]);
  });

  test("Node's emitter gets the real listener, under any name for its method", () => {
    const { api, lib, run } = loaded("((listen) => listen.call(given, 'a', twice))(given.on)");
    const bus = new EventEmitter();
    api.replace(lib.twice, () => -1);
    run(bus);
    expect(bus.listeners('a')[0]).toBe(lib.twice);
  });
});
