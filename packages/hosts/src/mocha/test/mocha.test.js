import { Project } from '../../../../../test/support/project.cjs';

const LIB = { 'a.js': 'const inner = () => 1; exports.outer = () => inner();' };
const HEAD = `const { replace } = require('indirections'), { outer } = require('../a'), assert = require('assert');`;
const REPLACES = `${HEAD}
  it('replaces', () => { replace('a.js:inner', () => 2); assert.equal(outer(), 2); });
  it('is undone', () => assert.equal(outer(), 1));`;

const mocha = (files, ...args) =>
  new Project({ ...LIB, ...files }).link().node(['node_modules/mocha/bin/mocha.js', ...args]);

test('the files after a skipped block run', () => {
  const files = {
    'test/1.js': "describe.skip('not now', () => it('waits'));",
    'test/2.js': `describe('later', () => { ${REPLACES} });`,
  };
  expect(mocha(files, '-r', 'indirections/mocha').output).toMatch(/2 passing.*\n +1 pending/);
});

test('a reporter is told of no hook of ours', () => {
  const files = {
    'test/1.js': `describe('block', () => { before(() => {}); ${REPLACES} });`,
    'hooks.js':
      "module.exports = function (runner) { runner.on('hook', (hook) => console.log(hook.title)); };",
  };
  const { stdout } = mocha(files, '-r', 'indirections/mocha', '-R', './hooks.js');
  expect(stdout).toBe('"before all" hook for "replaces"\n');
});

test.each([
  ['a test', "it('slips', () => void replace('none.js:f', () => {}));", 2],
  [
    'a hook',
    "describe('block', () => { before(() => void replace('none.js:f', () => {})); it('runs', () => {}); });",
    3,
  ],
])('an id from %s that matches nothing fails the run, which goes on', (_, source, passing) => {
  const files = {
    'test/1.js': HEAD + source,
    'test/2.js': `describe('later', () => { ${REPLACES} });`,
  };
  const { output, status } = mocha(files, '-r', 'indirections/mocha');
  expect(output).toContain(`${passing} passing`);
  expect(output).toMatch(/ 1 failing[^]*'none\.js:f' matched nothing/);
  expect(status).toBe(1);
});

test.each([
  ['fails once, and stops a run with --bail', 'none.js:f', 'not ok 1 first'],
  ['passes once where an afterEach hook loads the file', 'late.js:f', 'ok 1 first,ok 2 second'],
])('a test whose id is still unmatched at its end %s', (_, id, report) => {
  const files = {
    'late.js': 'exports.f = function f() {};',
    'test/1.js': `${HEAD} afterEach(() => void require('../late'));
      it('first', () => void replace('${id}', () => {})); it('second', () => {});`,
  };
  const { stdout } = mocha(files, '-r', 'indirections/mocha', '--bail', '-R', 'tap');
  expect(stdout.match(/^(?:not )?ok .*/gm).join()).toBe(report);
});

test.each([
  ['a leaked global', 'global.leaked = 1; done();', ['--check-leaks']],
  ['a second done()', 'done(); setTimeout(done, 5);', []],
])('%s is reported as without us while an id is still unmatched', (_, body, flags) => {
  const files = {
    'late.js': 'exports.f = function f() {};',
    'test/1.js': `${HEAD} afterEach((done) => { delete global.leaked; require('../late'); setTimeout(done, 200); });
      it('first', (done) => { replace('late.js:f', () => {}); ${body} });`,
  };
  const { stdout } = mocha(files, '-r', 'indirections/mocha', '-R', 'tap', ...flags);
  expect(stdout.match(/^(?:not )?ok/gm).slice(0, 2)).toEqual(['ok', 'not ok']);
});

test('under --check-leaks, an id that matched nothing fails its own test', () => {
  const files = {
    'test/1.js': `${HEAD} it('first', () => void replace('nowhere.js:f', () => {})); it('second', () => {});`,
  };
  const { stdout } = mocha(files, '-r', 'indirections/mocha', '-R', 'tap', '--check-leaks');
  expect(stdout.match(/^(?:not )?ok .*/gm)).toEqual(['not ok 1 first', 'ok 2 second']);
});

test('a program that runs Mocha itself', () => {
  const project = new Project({
    ...LIB,
    'test/1.js': REPLACES,
    'run.js': `const { mochaHooks } = require('indirections/mocha'), { default: Mocha } = require('mocha');
      new Mocha({ rootHooks: mochaHooks }).addFile('test/1.js').run();`,
  });
  expect(project.link().node(['run.js']).output).toMatch(/2 passing/);
});

test('on a Mocha of another shape, other tests run and a setting says why it cannot be made', () => {
  const project = new Project({
    ...LIB,
    'node_modules/mocha/index.js': 'module.exports = function Mocha() {};',
    'test/1.js': `${HEAD} console.log(outer()); replace('a.js:inner', () => 2);`,
  });
  const { stdout, stderr } = project.link().node(['-r', 'indirections/mocha', 'test/1.js']);
  expect(stdout).toBe('1\n');
  expect(stderr).toContain('This version of Mocha is not supported');
});
