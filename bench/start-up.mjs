// Suites whose time is mostly loading: Koa's own source, under 70 small test files that each make a request.
import { cpSync } from 'node:fs';
import { Project } from '../test/support/project.cjs';
import { compare, interleave, timed } from './measure.cjs';

const FILES = 70;

const HEADS = {
  js: "const assert = require('node:assert'), request = require('supertest'), Koa = require('../lib/application.js');",
  mjs: "import assert from 'node:assert'; import request from 'supertest'; import Koa from '../lib/application.js';",
};
const RUNNER = {
  js: "const { it } = require('node:test');",
  mjs: "import { it } from 'node:test';",
};

const testOf = (number) => `it('answers', async () => {
  const server = new Koa().use((context) => void (context.body = { number: ${number} })).listen(0, '127.0.0.1');
  await new Promise((resolve) => server.once('listening', resolve));
  assert.deepEqual((await request(server).get('/')).body, { number: ${number} });
  server.close();
});`;

function makeProject() {
  const project = new Project().install('koa@3', 'supertest@7').link();
  cpSync(project.path('node_modules/koa/lib'), project.path('lib'), { recursive: true });
  for (let number = 0; number < FILES; number++) {
    for (const kind of ['js', 'mjs'])
      project.write({
        [`${kind}/${number}.test.${kind}`]: HEADS[kind] + RUNNER[kind] + testOf(number),
      });
    project.write({ [`mocha/${number}.test.js`]: HEADS.js + testOf(number) });
  }
  for (const kind of ['js', 'mjs'])
    project.write({
      [`memory.test.${kind}`]: `${HEADS[kind].replace('../', './')} console.log(process.memoryUsage().rss / 2 ** 20);`,
    });
  return project;
}

/** It uses the Node that runs it. */
export function measureStartUp(rounds) {
  const project = makeProject();
  const run = (args) => project.mustRun(process.execPath, args);
  function row(work, plainArgs, guardedArgs) {
    const sides = {
      plain: () => timed(() => run(plainArgs)),
      guarded: () => timed(() => run(guardedArgs)),
    };
    const { plain, guarded } = interleave(sides, { rounds });
    return compare(work, guarded, plain, { unit: 's', per: 1000 });
  }
  function memoryRow(work, kind) {
    const side =
      (...flags) =>
      () =>
        Number(run([...flags, `memory.test.${kind}`]).stdout);
    // This also fills the cache.
    const { plain, guarded } = interleave(
      { plain: side(), guarded: side('--import', 'indirections/register') },
      { rounds: 5, warmUp: 1 },
    );
    return compare(work, guarded, plain, { unit: 'MB' });
  }
  const suite = (kind) => [
    '--test',
    ...Array.from({ length: FILES }, (_, number) => `${kind}/${number}.test.${kind}`),
  ];
  const mocha = ['node_modules/mocha/bin/mocha.js', 'mocha'];
  return [
    memoryRow('memory of a process with register, CommonJS', 'js'),
    memoryRow('the same, ES modules', 'mjs'),
    row('node:test, CommonJS', suite('js'), ['--import', 'indirections/node-test', ...suite('js')]),
    row('node:test, ES modules', suite('mjs'), [
      '--import',
      'indirections/node-test',
      ...suite('mjs'),
    ]),
    row('Mocha', mocha, [...mocha, '--require', 'indirections/mocha']),
  ].join('\n');
}
