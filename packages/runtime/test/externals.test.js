// Functions without a guard, caught by their value.
import { EventEmitter } from 'node:events';
import { promisify } from 'node:util';
import { realm, WRITERS } from '../../../test/support/engines.cjs';

describe.each(WRITERS)('%s', (engine) => {
  function loaded(files, setting) {
    const made = realm(engine, files, setting);
    return { ...made, api: made.api, m: made.load() };
  }

  describe('ids of variables', () => {
    const SOURCE = `const once = (fn) => (...args) => fn(...args), make = (role) => (user) => user === role;
      export const first = 1, later = once(() => 'real');
      const admin = make('admin');
      export const pick = first > 1 ? () => 'a' : () => 'b', atLoad = admin('x');
      export const call = () => [later(), admin('x'), pick()];
      export default make('guest');`;

    test.each([
      ['later', ['fake', false, 'b']],
      ['admin', ['real', 'fake', 'b']],
      ['pick', ['real', false, 'fake']],
      ['pick~2', ['real', false, 'fake']],
    ])('%s', (name, expected) => {
      const { api, m } = loaded(SOURCE);
      api.replace(`src/a.ts:${name}`, () => 'fake');
      expect(m.call()).toEqual(expected);
    });

    test('given before the module loads, which calls it', () => {
      const { api, load } = realm(engine, SOURCE);
      api.replace('src/a.ts:admin', () => 'fake');
      expect([load().atLoad, load().call()[1]]).toEqual(['fake', 'fake']);
    });

    test.each([
      ['src/b.ts', SOURCE, "import guest from './b'; export const ask = () => guest('x');"],
      [
        'src/b.js',
        'module.exports = ((n) => (x) => n)(1);',
        "const guest = require('./b'); export const ask = () => guest('x');",
      ],
    ])('the wrapped default export of %s', (file, source, user) => {
      const { api, m } = loaded({ 'src/a.ts': user, [file]: source });
      api.replace(`${file}:default`, () => 'fake');
      expect(m.ask()).toBe('fake');
    });
  });

  describe('a fence', () => {
    const FILES = {
      'src/a.ts': `import { lookUp, routes, sorted, wrapped } from './db';
        export const calls = [() => routes[0](), () => routes[1].run(), () => wrapped(), () => lookUp('a')], seen = sorted;`,
      'src/db.ts': `import { memoize, query } from 'dep';
        const once = (fn) => (...args) => fn(...args);
        export const routes = [() => 'real', { run() { return 'real'; } }], wrapped = once(() => 'real');
        export const lookUp = memoize(query), sorted = [2, 1].sort((a, b) => a - b);`,
    };
    const setting = {
      packages: { dep: { memoize: (fn) => (key) => fn(key), query: () => 'real' } },
    };
    const outcomes = ({ calls }) =>
      calls.map((call) => {
        try {
          return call();
        } catch (error) {
          return error.name;
        }
      });

    test("stops its file's anonymous and wrapped functions, once it has loaded", () => {
      const { api, load } = realm(engine, FILES, setting);
      api.setDefault('src/db.ts', 'NotImplemented', { except: ['src/db.ts:once'] });
      expect([outcomes(load()), load().seen]).toEqual([
        Array(4).fill('NotImplementedError'),
        [1, 2],
      ]);
    });

    test('spares them by id and by value', () => {
      const { api, m, load } = loaded(FILES, setting);
      const { routes, wrapped } = load('src/db.ts');
      api.setDefault('src/db.ts', 'NotImplemented', {
        except: [routes[0], wrapped, 'src/db.ts:lookUp'],
      });
      expect(outcomes(m)).toEqual(['real', 'NotImplementedError', 'real', 'real']);
    });

    test('leaves the callbacks of tests and hooks alone', () => {
      const bodies = [];
      const { api } = loaded("test('a', () => 'ran');", {
        globals: { test: (_, body) => bodies.push(body) },
      });
      api.setDefault('**', 'DefaultValue');
      expect(bodies[0]()).toBe('ran');
    });
  });

  describe("a library's object", () => {
    const USER = `export const find = (db) => db.user.find(1), count = (db) => db.user.count();
      export const leave = (place) => place.assign('/out');`;
    // Each read gives another function, and no property shows it.
    const model = () => new Proxy({}, { get: (_, key) => () => `real ${key}` });

    test('a method behind a Proxy', () => {
      const { api, m } = loaded(USER);
      const db = { user: model() };
      api.replace(db.user, 'find', () => 'fake');
      expect([m.find(db), m.count(db)]).toEqual(['fake', 'real count']);
    });

    test.each([
      [
        'a Proxy',
        (user) => new Proxy({}, { get: (_, key) => (key === 'user' ? user : undefined) }),
      ],
      ['a client', (user) => Object.assign(new EventEmitter(), { user })],
    ])('a fence around %s stops the methods of its parts', (_, make) => {
      const { api, m } = loaded(USER);
      const db = make(model());
      api.setDefault(db, 'NotImplemented');
      expect(() => m.find(db)).toThrow(/\.find\(1\) was called/);
      expect(m.find(make(model()))).toBe('real find');
    });

    test('a fence reaches several levels into a Proxy', () => {
      const { api, m } = loaded('export const ask = (rpc) => rpc.user.byId.query(1);');
      const route = (made = Object.create(null)) =>
        new Proxy(() => 'real', {
          get: (_, key) => (typeof key === 'string' ? (made[key] ??= route()) : undefined),
        });
      const rpc = route();
      api.setDefault(rpc, 'NotImplemented');
      expect(() => m.ask(rpc)).toThrow('user.byId.query(1) was called');
    });

    test('a method that the platform has locked', () => {
      const { api, m } = loaded(USER);
      const place = Object.freeze({ href: '/', assign: () => 'real' });
      api.replace(place, 'assign', () => 'fake');
      expect(m.leave(place)).toBe('fake');
      expect(() => api.replaceValue(place, 'href', '/in')).toThrow(
        /forbids it\. Replace a function that uses it/,
      );
    });
  });

  test('super() into a replaced class', () => {
    const { api, m } = loaded(`import { EventEmitter } from 'node:events';
      export class Bus extends EventEmitter {}
      export const inner = () => new (class Local extends EventEmitter {})();`);
    const made = api.replace(EventEmitter, () => {});
    expect([
      Object.hasOwn(new m.Bus(), '_events'),
      m.inner() instanceof EventEmitter,
      made.calls.length,
    ]).toEqual([false, true, 2]);
    made.restore();
    expect(Object.getPrototypeOf(m.Bus)).toBe(EventEmitter);
  });

  test('a copy that was made elsewhere, and a receiver that is a string', () => {
    const { api, m, evaluate } = loaded(
      `export const call = (fn) => fn(), shout = ''.concat.bind('a', 'b');`,
    );
    const [concat, { access }] = [evaluate("''.concat"), require('node:fs')];
    api.replace(concat, function (more) {
      return `${this}!${more}`;
    });
    api.replace(access, (done) => done(null, 'fake'));
    expect([m.call(m.shout), m.call(concat.bind(7, 'c'))]).toEqual(['a!b', '7!c']);
    return expect(m.call(promisify(access))).resolves.toBe('fake');
  });

  // Babel refuses such a namespace.
  (engine === 'babel' ? test.skip : test)(
    "a function that was assigned to a namespace's export",
    () => {
      const { api, m } = loaded(
        `export namespace Host { export let name = () => 'default'; export function tell() { return name(); } }`,
      );
      m.Host.name = require('node:os').hostname;
      api.replace(m.Host.name, () => 'fake');
      expect(m.Host.tell()).toBe('fake');
    },
  );

  test('a bound copy can be replaced itself, after its source has been', () => {
    const { api, m } = loaded(
      "import { hostname } from 'node:os'; export const bound = hostname.bind(null), ask = () => bound();",
    );
    api.isolate(() => (api.replace(require('node:os').hostname, () => 'source'), m.ask()));
    api.replace(m.bound, () => 'copy');
    expect(m.ask()).toBe('copy');
  });

  test('a path with a colon', () => {
    const { api, m } = loaded({
      'src/db:seed.ts':
        "const on = { 'user:made': () => 1 }; export const seed = () => on['user:made']();",
    });
    api.setDefault('src/db:seed.ts', 'DefaultValue', { except: ['src/db:seed.ts:seed'] });
    expect(m.seed()).toBeUndefined();
    api.replace('src/db:seed.ts:on.user:made', () => 2);
    expect(m.seed()).toBe(2);
  });

  test('a listener keeps its identity while it is replaced', () => {
    const { api, m } = loaded(
      `export const listen = (bus, fn) => bus.on('a', fn), drop = (bus, fn) => bus.removeListener('a', fn);`,
    );
    const [bus, { hostname }] = [new EventEmitter(), require('node:os')];
    m.listen(bus, hostname);
    api.replace(hostname, () => 'fake');
    m.drop(bus, hostname);
    expect(bus.listenerCount('a')).toBe(0);
  });

  test('components in JSX', () => {
    const React = require('react');
    const Link = () => 'real';
    const Icon = React.memo(React.forwardRef(() => 'real'));
    const { api, m } = loaded(
      `import * as React from 'react'; import * as ui from 'ui'; import { Icon } from 'ui';
       export const Page = () => <p title="t"><ui.Link to="a" /><><Icon /></></p>;
       export const links = () => ui.list();`,
      { file: 'src/a.tsx', packages: { ui: { __esModule: true, Link, Icon } } },
    );
    api.replace(Link, ({ to }) => to);
    api.replace(Icon, () => 'icon');
    expect(require('react-dom/server').renderToStaticMarkup(m.Page())).toBe(
      '<p title="t">aicon</p>',
    );
  });

  describe('replaceValue', () => {
    test.each([
      ['src/b.ts:limit', 'const limit = 1; export default limit;', "import limit from './b';"],
      ['src/b.ts:default', 'export default 0 + 1', "import limit from './b';"],
      [
        'src/b.js:LIMIT',
        'const LIMIT = 1; module.exports = { limit: LIMIT };',
        "import { limit } from './b';",
      ],
      [
        'src/b.js:LIMIT',
        'const LIMIT = 1; exports.limit = LIMIT;',
        "const { limit } = require('./b');",
      ],
      ['src/b.js:limit', 'exports.limit = 1;', "const limit = require('./b').limit;"],
      [
        'src/b.js:LIMIT',
        'const LIMIT = 1; module.exports = LIMIT;',
        "const limit = require('./b');",
      ],
    ])('reaches the importers of %s in `%s`', (id, exporter, importer) => {
      const files = {
        'src/a.ts': `${importer} export const read = () => limit;`,
        [id.split(':')[0]]: exporter,
      };
      for (const isLoaded of [true, false]) {
        const { api, load } = realm(engine, files);
        if (isLoaded) load();
        const { restore } = api.replaceValue(id, 2);
        const during = load().read();
        restore();
        expect([during, load().read()]).toEqual([2, 1]);
      }
    });

    test('puts back what a Proxy and an accessor had', () => {
      const { api } = loaded('export const a = 1;');
      const store = new Map([['mode', 'real']]);
      const proxy = new Proxy(
        {},
        { get: (_, key) => store.get(key), set: (_, key, value) => Boolean(store.set(key, value)) },
      );
      const accessor = {
        get mode() {
          return 'real';
        },
      };
      const before = Object.getOwnPropertyDescriptor(accessor, 'mode');
      api.isolate(() => {
        for (const owner of [proxy, accessor]) api.replaceValue(owner, 'mode', 'fake');
        expect([proxy.mode, accessor.mode]).toEqual(['fake', 'fake']);
      });
      expect([
        [...store],
        Object.keys(proxy),
        Object.getOwnPropertyDescriptor(accessor, 'mode'),
      ]).toEqual([[['mode', 'real']], [], before]);
    });
  });

  test('a body that throws makes a function that is declared to return a promise reject', async () => {
    const { api, m } = loaded(
      'export function later(): Promise<number> { return Promise.resolve(1); }',
    );
    api.replace(m.later, () => {
      throw new Error('down');
    });
    await expect(m.later()).rejects.toThrow('down');
  });
});

test.each(WRITERS)(
  '%s: a promisified copy is caught where the method has a second name',
  async (engine) => {
    const read = (done) => done(null, 'real');
    const client = Object.create({ read, Read: read });
    const source = `import { client, promisify } from 'dep';
    const read = promisify(client.read).bind(client); export const ask = () => read();`;
    const { api, load } = realm(engine, source, { packages: { dep: { client, promisify } } });
    const { ask } = load();
    api.replace(client, 'read', (done) => done(null, 'fake'));
    expect(await ask()).toBe('fake');
  },
);
