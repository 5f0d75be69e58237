import { utimesSync } from 'node:fs';
import { Project } from '../../../../../test/support/project.cjs';

test('a module that one test file changes is read anew by the next', async () => {
  const test = `const { readFileSync, utimesSync, writeFileSync } = require('node:fs');
    test('reads what is there', () => {
      const { count } = require('./data.json');
      expect(count).toBe(JSON.parse(readFileSync('data.json', 'utf8')).count);
      writeFileSync('data.json', JSON.stringify({ count: count + 1 }));
      utimesSync('data.json', 1000, 1000);
    });`;
  const project = new Project({
    'jest.config.json': { preset: 'indirections' },
    'data.json': '{"count":1}',
    'a.test.js': test,
    'b.test.js': test,
  }).link();
  utimesSync(project.path('data.json'), 1000, 1000);
  // A file that has just changed is not kept at all.
  await new Promise((resolve) => setTimeout(resolve, 2100));
  expect(project.jest(['-i']).output).toContain('2 passed, 2 total');
  expect(project.read('data.json')).toBe('{"count":3}');
});
