import { readdirSync } from 'node:fs';
import { Project } from '../../../test/support/project.cjs';

const withJest = (config) => ({ 'jest.config.json': config, 'src/a.js': '' });
const OURS = { transform: { '\\.js$': 'indirections/jest' } };

test.each([
  [
    'a working set-up with no tests yet',
    withJest({ preset: 'indirections' }),
    { guards: true, contexts: true, root: '.' },
  ],
  [
    'tests with a name of their own kind',
    {
      ...withJest({ preset: 'indirections', rootDir: 'src', testRegex: '/check_[^/]*$' }),
      'src/check_a.js': '',
    },
    { guards: true, contexts: true, root: 'src' },
  ],
  [
    'no transform of ours',
    withJest({}),
    { guards: false, problem: expect.stringContaining('not set up'), cure: expect.any(Array) },
  ],
  [
    'no set-up file',
    withJest(OURS),
    {
      guards: true,
      contexts: false,
      cure: expect.arrayContaining([expect.stringContaining('jest-setup')]),
    },
  ],
  [
    'a config that does not load',
    withJest({ ...OURS, setupFiles: ['./missing.js'] }),
    { guards: null, problem: expect.stringContaining('missing.js') },
  ],
  [
    'register without contexts',
    { 'package.json': { scripts: { test: 'node --import indirections/register --test' } } },
    { runner: 'node:test', guards: true, contexts: false },
  ],
  [
    'Mocha, given the entry as a flag of Node',
    { 'package.json': { scripts: { test: 'mocha --node-option import=indirections/mocha' } } },
    { runner: 'Mocha', guards: true, contexts: true },
  ],
])('%s', (_, files, expected) => {
  const project = new Project(files).link();
  const listing = () =>
    readdirSync(project.root).flatMap((name) =>
      name === 'src' ? readdirSync(project.path(name)) : name,
    );
  const before = listing();
  const { status, stdout } = project.cli('doctor', '--json');
  expect(JSON.parse(stdout)).toMatchObject([expected]);
  expect([status, listing()]).toEqual([expected.contexts ? 0 : 1, before]);
});
