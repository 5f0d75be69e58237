// Runs a generated suite without us, with us, and with some of its parts setting a replacement.
const assert = require('node:assert/strict');
const { Project } = require('../../../../test/support/project.cjs');
const { generate } = require('./generate.cjs');
const HOSTS = require('./hosts.cjs');

/** Each part that sets anything has a function of its own, and each part notes which are replaced. */
const RUN = `const flaked = new Set();
function run(id, { does, sets, file }, skip) {
  if (sets && process.env.SETTING) api().replace('src/probe.js:f' + id, () => true);
  const note = () => fs.appendFileSync('log.txt', JSON.stringify({ id, file, seen: probe.seen() }) + '\\n');
  const after = (delay) => new Promise((resolve) => setTimeout(resolve, delay));
  note();
  if (does === 'wait') return after(1).then(note);
  if (does === 'hang') return after(150);
  if (does === 'skip') skip?.();
  if (does === 'fail' || (does === 'flake' && !flaked.has(id) && flaked.add(id))) throw new Error('part ' + id);
}`;

function filesOf(host, { files, parts, options }) {
  const write = (node) => {
    const { id, does, sets, file, type, hooks, children } = node;
    const call = (skip) => `run(${id}, ${JSON.stringify({ does, sets, file })}, ${skip})`;
    if (type) return host.hook(node, host.body(call, node));
    if (!children) return host.test(node, `'test ${id}'`, host.body(call, node));
    const inside = [...hooks, ...children].map(write).join('\n');
    return node.isRoot ? inside : host.block(node, `'block ${id}'`, inside);
  };
  const names = parts.filter(({ sets }) => sets).map(({ id }) => id);
  const probe = `${names.map((id) => `function f${id}() {}`).join('\n')}
    const seen = () => [${names.map((id) => `f${id}() && ${id}`)}].filter((id) => id !== undefined);`;
  const isModule = host.extension === 'mjs';
  return {
    'src/probe.js': `${probe}\n${isModule ? 'export { seen };' : 'exports.seen = seen;'}`,
    [isModule ? 'run.mjs' : 'run.cjs']: isModule
      ? `import fs from 'node:fs'; import * as probe from './src/probe.js';
        const loaded = process.env.SETTING && (await import('indirections')), api = () => loaded; ${RUN} export { run };`
      : `const fs = require('node:fs'), probe = require('./src/probe.js'), api = () => require('indirections');
        if (process.env.SETTING === 'early') api(); ${RUN} exports.run = run;`,
    ...Object.fromEntries(
      files.map((root) => [
        `f${root.file}.test.${host.extension ?? 'cjs'}`,
        `${host.head(options)}\n${write(root)}`,
      ]),
    ),
  };
}

/** By file. Where parts run side by side, only how often each ran is fixed. */
const orderIn = (log, { files, parts }) =>
  files.map(({ file }) => {
    const ids = log.filter((line) => line.file === file).map(({ id }) => id);
    return parts.some((part) => part.file === file && part.concurrent) ? ids.sort() : ids;
  });

/** A test sees its own setting, those of its `beforeEach` hooks, and what a hook for many tests has set before it. */
function checkWhoSees(log, { parts, options }, host) {
  const lasting = new Set();
  for (const { id, seen } of log) {
    const part = parts[id];
    if (part.sets && part.type?.endsWith('All')) lasting.add(part);
    if (part.type) continue;
    const reaches = (hook) =>
      hook.file === part.file || (hook.isRoot && host.sharesRootHooks?.(options));
    const before = parts.filter(
      (hook) =>
        hook.type === 'beforeEach' &&
        (part.around.includes(hook.id) || (hook.isRoot && reaches(hook))),
    );
    const ran = new Set(log.map((line) => line.id));
    const hasHooks = !(part.concurrent && host.skipsHooksOfConcurrentTests);
    const expected = [
      part,
      ...before.filter((hook) => hasHooks && ran.has(hook.id)),
      ...[...lasting].filter(reaches),
    ];
    const ids = expected.filter(({ sets }) => sets).map((each) => each.id);
    assert.deepEqual(
      seen,
      ids.sort((a, b) => a - b),
      `test ${id} saw [${seen}] in place of [${ids}]`,
    );
  }
}

/** Throws where the runs differ. Gives how many parts ran. */
exports.compareSuite = (name, seed, { node, prepare = (project) => project.link() } = {}) => {
  const [host, suite] = [HOSTS[name], generate(seed)];
  const files = filesOf(host, suite);
  const project = prepare(new Project(files));
  const run = (isOurs, SETTING = '') => {
    project.write({ 'log.txt': '' });
    const tests = Object.keys(files).filter((file) => file.includes('.test.'));
    const { status, results } = host.run(
      project,
      suite.options,
      isOurs,
      { node, env: { SETTING }, timeout: 60_000 },
      tests,
    );
    const log = project
      .read('log.txt')
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    return { outcome: { status, results, order: orderIn(log, suite) }, log };
  };
  const plain = run(false);
  assert.deepEqual(run(true).outcome, plain.outcome);
  const setting = run(true, seed % 2 ? 'early' : 'late');
  assert.deepEqual(setting.outcome, plain.outcome);
  checkWhoSees(setting.log, suite, host);
  return plain.log.length;
};

exports.HOST_NAMES = Object.keys(HOSTS);
