// Follows docs/guide.md: it writes each file, runs each command, and looks for each line that the guide shows.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, Project } from '../support/project.cjs';

test('the guide leads from init to a passing suite', () => {
  const guide = readFileSync(join(checkout, 'docs/guide.md'), 'utf8');
  const project = new Project({ 'package.json': { scripts: { test: 'jest' } } }).link();
  const statuses = [];
  let output;
  for (const [, language, text] of guide.matchAll(/^```(\w+)\n([^]*?)^```/gm)) {
    if (language === 'js') project.write({ [/^\/\/ (\S+)/.exec(text)[1]]: text });
    if (language === 'text')
      for (const line of text.trim().split('\n')) expect(output).toContain(line);
    if (language !== 'sh') continue;
    const [, program, ...args] = text.trim().split(' ');
    const done =
      program === 'jest'
        ? project.jest(args)
        : project.node(['node_modules/indirections/dist/cli.mjs', ...args]);
    statuses.push(done.status);
    ({ output } = done);
  }
  expect(statuses).toEqual([0, 0, 0, 1, 1, 0]);
});
