// A default on a client that a package has made, whatever its classes look like.
import { Project } from '../../../test/support/project.cjs';

const SDK = `function Resource() {}
Resource.prototype = { request() { return 'real'; } };
function resource(methods) { return Object.assign(Object.create(Object.assign(Object.create(Resource.prototype), methods))); }
class e {
  constructor() {
    this.prices = resource({ list() { return 'real'; } });
    this.stream = Object.assign(() => 'real', { post: () => 'real' });
    this.Promise = Promise; this.logger = console; this.round = Math.round;
  }
  static use(client) { return client.fresh.invoke(); }
  read(done) { done(null, 'real'); }
  #jobs;
  get jobs() { return (this.#jobs ??= resource({ start() { return 'real'; } })); }
  get size() { return 5; }
  get api() { return (this._api ??= new (class t { get calls() { return (this._calls ??= Object.assign(() => 'real', { create: () => 'real' })); } })()); }
  get fresh() { return resource({ invoke() { return 'real'; } }); }
}
class Storage { constructor(url) { this.url = url; this.headers = {}; } upload() { return 'real'; } }
const hidden = new WeakMap();
Object.defineProperties(e.prototype, {
  storage: { configurable: true, get() { return new Storage(this.url); } },
  queues: { configurable: true, get() { return hidden.get(this) ?? hidden.set(this, resource({ push() { return 'real'; } })).get(this); } },
  topics: { configurable: true, get() { return ((this._made ??= {}).topics ??= resource({ publish() { return 'real'; } })); } },
});
const KEPT = Symbol();
Object.defineProperty(e.prototype, 'indices', { get() { return (this[KEPT] ??= resource({ drop() { return 'real'; } })); } });
const json = resource({ get() {} });
Object.defineProperty(e.prototype, 'json', { get: () => json });
exports.Client = e;`;

const APP = `const { promisify: later } = require('node:util'), { Client } = require('sdk');
const client = (exports.client = new Client()), calls = client.api.calls, { jobs, json: alias } = client, read = later(client.read).bind(client), { round } = Math;
const { storage, queues } = client, publish = client.topics.publish.bind(client.topics);
const othersStorage = Object.assign(new Client(), { url: 'another' }).storage;
exports.uses = {
  madeAnew: () => storage.upload(),
  ofAnother: () => othersStorage.upload(),
  inWeakMap: () => queues.push(),
  bound: () => publish(),
  list: () => client.prices.list({ active: true }),
  lazy: () => client.api.calls.create(),
  saved: () => calls.create(),
  fresh: () => client.fresh.invoke(),
  locked: () => client.indices.drop(),
  stream: () => client.stream.post(),
  json: () => alias.get(),
  taken() { const { create } = client.api.calls; return create(); },
  byLibrary: () => client.constructor.use(client),
  injected: () => jobs.start(),
  size: () => client.size,
  read: () => read(),
  globals: () => new Promise((resolve) => resolve(round(console.count === undefined ? 0 : (console.assert(true), 1.2)))),
};`;

const project = new Project({ 'app.js': APP }).link();
project.write({ 'node_modules/sdk/index.js': SDK });

function outcomesAfter(setting) {
  project.write({
    'a.test.js': `const { Behavior, replace, setDefault, trace } = require('indirections'), { client: sdk, uses } = require('./app');
      ${setting};
      (async () => {
        const outcomes = {};
        for (const [name, use] of Object.entries(uses)) outcomes[name] = await (async () => (await use()) ?? null)().catch((error) => error.message);
        console.log(JSON.stringify({ ...outcomes, traced: String(trace(uses.list)) }));
      })();`,
  });
  return JSON.parse(
    project.mustRun(process.execPath, ['--import=indirections/register', 'a.test.js']).stdout,
  );
}

const stopped = (owner, key) =>
  expect.stringMatching(
    new RegExp(`^${owner}\\.${key}\\(.*was called[^]*replace\\(${owner}, '${key}', `),
  );

test('a fence stops each resource, names the way to it, and takes in no global', () => {
  expect(outcomesAfter('setDefault(sdk, Behavior.NotImplemented)')).toMatchObject({
    list: stopped('sdk.prices', 'list'),
    lazy: stopped('sdk.api.calls', 'create'),
    saved: stopped('sdk.api.calls', 'create'),
    fresh: expect.stringContaining("replace(Object.getPrototypeOf(sdk.fresh), 'invoke', "),
    locked: stopped('sdk.indices', 'drop'),
    stream: stopped('sdk.stream', 'post'),
    json: stopped('sdk.json', 'get'),
    taken: expect.stringContaining('create() was called'),
    byLibrary: expect.stringContaining('invoke() was called'),
    injected: stopped('sdk.jobs', 'start'),
    madeAnew: expect.stringContaining('sdk.storage.upload() was called'),
    ofAnother: 'real',
    inWeakMap: stopped('sdk.queues', 'push'),
    bound: stopped('sdk.topics', 'publish'),
    size: stopped('sdk', 'get size'),
    read: stopped('sdk', 'read'),
    globals: 1,
  });
});

test('the line that it advises lets the call through', () => {
  const settings = `setDefault(sdk, Behavior.NotImplemented);
    replace(sdk.prices, 'list', () => 1); replace(sdk.api.calls, 'create', () => 2); replace(sdk, 'read', (done) => done(null, 3))`;
  expect(outcomesAfter(settings)).toMatchObject({ list: 1, lazy: 2, saved: 2, read: 3 });
});

test("a trace shows a resource's method as the code wrote it", () => {
  expect(outcomesAfter('').traced).toContain(
    "[external] client.prices.list({ active: true }) → 'real'",
  );
});

test('of two clients in one scope, it names the one that was called', () => {
  const settings =
    'const other = new sdk.constructor();\nsetDefault([other, sdk], Behavior.NotImplemented)';
  expect(outcomesAfter(settings).read).toEqual(stopped('sdk', 'read'));
});

test('a fence on the class stops the getter itself', () => {
  expect(outcomesAfter('setDefault(sdk.constructor, Behavior.NotImplemented)').fresh).toContain(
    'get fresh() was called',
  );
});

test('a newer Fallthrough lifts it', () => {
  const outcomes = outcomesAfter(
    'setDefault(sdk, Behavior.NotImplemented); setDefault(sdk, Behavior.Fallthrough)',
  );
  expect(outcomes).toMatchObject({ lazy: 'real', taken: 'real', byLibrary: 'real', size: 5 });
});

test.each([
  ["require('sdk')", 'what require returns'],
  ["{ default: require('sdk'), ...require('sdk') }", "TypeScript's copy for import *"],
])('a fence on %s covers the instances of a package that no file imports whole', (scope) => {
  expect(outcomesAfter(`setDefault(${scope}, Behavior.NotImplemented)`).list).toContain(
    'was called',
  );
});

test('a helper with guards may replace a function that a fence on its package covers', () => {
  project.write({
    'helper.js': `const { replace } = require('indirections');
      exports.stub = (owner) => replace(owner.list, () => 'stubbed');`,
  });
  const settings =
    "setDefault(require('sdk'), Behavior.NotImplemented); require('./helper').stub(sdk.prices)";
  expect(outcomesAfter(settings).list).toBe('stubbed');
});

test('a fence on an exported function covers the classes that it holds', () => {
  project.write({
    'store.js': 'exports.Store = class Store { save() { return 1; } };',
    'entry.js': "module.exports = () => {}; module.exports.Store = require('./store').Store;",
  });
  const settings = `const entry = require('./entry'), store = new entry.Store();
    uses.save = () => store.save(); setDefault(entry, Behavior.NotImplemented)`;
  expect(outcomesAfter(settings).save).toContain('store.js:Store.save() was called');
});

describe('a package that passes on what another exports', () => {
  beforeAll(() =>
    project.write({
      'node_modules/engine/index.js': `class Conn { send() { return 'real'; } }
        exports.connect = () => new Conn(); exports.quote = (text) => text;`,
      'node_modules/facade/index.js': `const engine = require('engine');
        Object.assign(exports, { connect: () => engine.connect(), quote: engine.quote });`,
      'node_modules/borrower/index.js': `exports.own = () => {}; exports.quote = require('engine').quote;`,
      'sender.js': "const conn = require('facade').connect(); exports.send = () => conn.send();",
    }),
  );

  test.each([
    ['whole, is fenced with it', 'facade', 'engine.send() was called'],
    ['in part, is not', 'borrower', 'real'],
  ])('%s', (_, name, outcome) => {
    const settings = `uses.send = require('./sender').send; setDefault(require('${name}'), Behavior.NotImplemented)`;
    expect(outcomesAfter(settings).send).toContain(outcome);
  });
});

describe('a class that is its own export, and whose constructor a mixin has overwritten', () => {
  beforeAll(() =>
    project.write({
      'node_modules/cache/index.js': `class Cache { get() { return 'real'; } }
        Object.defineProperty(Cache.prototype, 'constructor', { value: class Mixin {} });
        Object.defineProperty((module.exports = Cache), 'Cache', { enumerable: true, get: () => Cache });`,
      'cached.js': `const { Cache } = require('cache'); exports.shared = new Cache();
        exports.make = () => new Cache().get(); exports.get = () => exports.shared.get();`,
    }),
  );
  const withCache = (settings) =>
    outcomesAfter(`const Cache = require('cache'), { shared, make, get } = require('./cached');
      Object.assign(uses, { make, get }); ${settings}`);

  test('is replaced by its key', () => {
    const body = "function () { return { get: () => 'fake' }; }";
    expect(withCache(`replace(Cache, 'Cache', ${body})`).make).toBe('fake');
  });

  test("has an instance's body win over a later one for its prototype", () => {
    const settings =
      "replace(shared, 'get', () => 'one'); replace(Cache.prototype, 'get', () => 'all')";
    expect(withCache(settings)).toMatchObject({ get: 'one', make: 'all' });
  });
});
