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
const KEPT = Symbol();
Object.defineProperty(e.prototype, 'indices', { get() { return (this[KEPT] ??= resource({ drop() { return 'real'; } })); } });
const json = resource({ get() {} });
Object.defineProperty(e.prototype, 'json', { get: () => json });
exports.Client = e;`;

const APP = `const { promisify: later } = require('node:util'), { Client } = require('sdk');
const client = (exports.client = new Client()), calls = client.api.calls, { jobs, json: alias } = client, read = later(client.read).bind(client), { round } = Math;
exports.uses = {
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
