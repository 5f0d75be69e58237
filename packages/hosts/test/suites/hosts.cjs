// How each host spells a generated suite, how it is run with us and without, and what it reports.
const { JEST_SET_UPS } = require('../../../../test/support/project.cjs');

const suffix = (mode) => (mode === 'plain' ? '' : `.${mode}`);
const flag = (isWanted, ...words) => (isWanted ? words : []);
const resultsIn = (project) =>
  JSON.parse(project.read('report.json')).testResults.flatMap(
    ({ name, status, assertionResults }) => [
      `${name.replace(/.*\//, '')} ${status}`,
      ...assertionResults.map(
        (each) => `${each.fullName} ${each.status} ${each.failureMessages.length}`,
      ),
    ],
  );

const jestLike = {
  hook: ({ type }, body) => `${type}(${body});`,
  test: ({ mode, concurrent, does }, name, body) =>
    mode === 'todo'
      ? `test.todo(${name});`
      : `test${concurrent ? '.concurrent' : ''}${suffix(mode)}(${name}, ${body}${does === 'hang' ? ', 30' : ''});`,
};

const jestHost = {
  skipsHooksOfConcurrentTests: true,
  ...jestLike,
  head: ({ retries }) => `const { run } = require('./run.cjs'); jest.retryTimes(${retries});`,
  body: (call) => `() => ${call('undefined')}`,
  block: ({ mode }, name, inside) => `describe${suffix(mode)}(${name}, () => {\n${inside}\n});`,
  run(project, { filter, bail, shuffle, variant }, isOurs, spawning) {
    const engine = variant % 2 ? 'swc' : 'babel';
    const { 'jest.config.json': config, ...more } = JEST_SET_UPS[engine]();
    project.write({
      'babel.config.json': {},
      ...(isOurs && more),
      'jest.config.json': { ...(isOurs && config), testSequencer: './order.cjs' },
      'order.cjs': `module.exports = class { sort(all) { return all.toSorted((a, b) => (a.path < b.path ? -1 : 1)); } cacheResults() {} };`,
      'report.json': { testResults: [] },
    });
    const args = ['-i', '--json', '--outputFile=report.json', ...flag(filter, '-t', filter)];
    args.push(...flag(bail, '--bail'), ...flag(shuffle, '--randomize', `--seed=${shuffle}`));
    return { ...project.jest(args, spawning), results: resultsIn(project) };
  },
};

const vitest = {
  ...jestLike,
  extension: 'mjs',
  head: () =>
    `import { afterAll, afterEach, beforeAll, beforeEach, describe, test } from 'vitest'; import { run } from './run.mjs';`,
  body: (call, { type = '' }) =>
    type.endsWith('All') ? `() => ${call('undefined')}` : `({ skip }) => ${call('skip')}`,
  block: ({ mode, concurrent }, name, inside) =>
    `describe${concurrent ? '.concurrent' : ''}${suffix(mode)}(${name}, () => {\n${inside}\n});`,
  run(project, { filter, bail, shuffle, retries, variant }, isOurs, spawning) {
    const test = {
      pool: ['forks', 'threads', 'vmThreads'][variant % 3],
      isolate: variant % 4 > 0,
      allowOnly: true,
      cache: false,
      fileParallelism: false,
      retry: retries,
      bail: Number(bail),
      sequence: {
        hooks: variant % 2 ? 'list' : 'stack',
        ...(shuffle && { shuffle: true, seed: shuffle }),
      },
    };
    project.write({
      'vitest.config.mjs': `import indirections from 'indirections/vite';
        export default { plugins: ${isOurs ? '[indirections()]' : '[]'}, test: ${JSON.stringify(test)} };`,
    });
    const args = ['--reporter=json', '--outputFile=report.json', ...flag(filter, '-t', filter)];
    return { ...project.vitest(args, spawning), results: resultsIn(project).sort() };
  },
};

const renamed = (type) => type.replace('All', '');

const mocha = {
  sharesRootHooks: ({ variant }) => variant % 4 > 0,
  head: () => `const { run } = require('./run.cjs');`,
  body: (call, { does }) =>
    `function () { ${does === 'hang' ? 'this.timeout(30);' : ''} return ${call('() => this.skip()')}; }`,
  hook: ({ type }, body) => `${renamed(type)}(${body});`,
  test: ({ mode }, name, body) =>
    mode === 'todo' ? `it(${name});` : `it${suffix(mode)}(${name}, ${body});`,
  block: jestHost.block,
  run(project, options, isOurs, spawning) {
    const { filter, bail, retries } = options;
    const args = [
      'node_modules/mocha/bin/mocha.js',
      '*.test.cjs',
      '--reporter=tap',
      '--no-forbid-only',
    ];
    const isParallel = !mocha.sharesRootHooks(options);
    args.push(`--retries=${retries}`, ...flag(filter, '--grep', filter));
    args.push(...(isParallel ? ['--parallel', '--jobs=2'] : flag(bail, '--bail')));
    const done = project.node(
      [...args, ...flag(isOurs, '--require', 'indirections/mocha')],
      spawning,
    );
    const results = (done.stdout.match(/^(?:not )?ok .*/gm) ?? []).map((line) =>
      line.replace(/ \d+/, ''),
    );
    return { ...done, results: isParallel ? results.sort() : results };
  },
};

const nodeOptions = ({ mode, concurrent, does, children }) =>
  JSON.stringify({
    ...(mode !== 'plain' && { [mode]: true }),
    ...(children && concurrent && { concurrency: true }),
    ...(does === 'hang' && { timeout: 30 }),
  });

const nodeTest = {
  head: () =>
    `const { after, afterEach, before, beforeEach, describe, test } = require('node:test'), { run } = require('./run.cjs');`,
  body: (call) => `(t) => ${call('() => t.skip?.()')}`,
  hook: mocha.hook,
  test: (node, name, body) => `test(${name}, ${nodeOptions(node)}, ${body});`,
  block: (node, name, inside) => `describe(${name}, ${nodeOptions(node)}, () => {\n${inside}\n});`,
  run(project, { filter, hasOnly }, isOurs, spawning, files) {
    const args = [
      ...flag(isOurs, '--import', 'indirections/node-test'),
      '--test',
      '--test-reporter=tap',
    ];
    args.push(...flag(filter, `--test-name-pattern=${filter}`), ...flag(hasOnly, '--test-only'));
    const done = project.node([...args, ...files], spawning);
    return { ...done, results: done.stdout.match(/^ *(?:not )?ok .*/gm) };
  },
};

module.exports = { Jest: jestHost, Vitest: vitest, Mocha: mocha, 'node:test': nodeTest };
