// What the other plugins of a Vite or Rollup build get to read.
import { MODULE } from '../../../../../test/support/hosts.cjs';
import { Project } from '../../../../../test/support/project.cjs';

const SOURCE = 'const LIMIT = 3;\nexport const cap = (n) => Math.min(n, LIMIT);\n';

test.each(['vite', 'rollup'])('under %s, no plugin reads our text, whatever its place', (tool) => {
  const project = new Project({
    ...MODULE,
    'cap.js': SOURCE,
    'build.js': `import indirections from 'indirections/${tool}'; import * as tool from '${tool}';
      const seen = [], stages = ['pre', undefined, 'post'];
      const readers = () => stages.flatMap((enforce) => stages.map((order) =>
        ({ name: 'reader', enforce, transform: { order, handler: (code, id) => void (id.endsWith('cap.js') && seen.push(code)) } })));
      const plugins = [...readers(), indirections(), ...readers()];
      if (tool.rollup) await (await tool.rollup({ input: 'cap.js', plugins })).write({ dir: 'dist' });
      else await tool.build({ configFile: false, logLevel: 'error', plugins, build: { lib: { entry: 'cap.js', formats: ['es'], fileName: 'cap' } } });
      console.log(JSON.stringify(seen));`,
  }).link();
  const { stdout } = project.mustRun(process.execPath, ['build.js'], { env: { NODE_ENV: 'test' } });
  expect(JSON.parse(stdout)).toEqual(Array(18).fill(SOURCE));
  expect(project.cli('check', 'dist').status).toBe(1);
});

test('where a plugin splits a file, an id is found in whichever part has it', () => {
  const project = new Project({
    ...MODULE,
    'route.js': `let EARLY = 1;
export function early() { return EARLY; }
let LATE = 2;
export function late() { return LATE; }`,
    'vitest.config.js': `import indirections from 'indirections/vitest';
      const kept = (code, from) => code.split('\\n').map((line, at) => (at === from || at === from + 1 ? line : '')).join('\\n');
      const transform = (code, id) => !id.includes('route.js') ? null
        : { code: id.includes('?') ? kept(code, 2) : kept(code, 0) + "export const load = () => import('./route.js?part');", map: null };
      export default { plugins: [indirections(), { name: 'splits', transform }] };`,
    'a.test.js': `import { replace, replaceValue, reveal } from 'indirections'; import { expect, test } from 'vitest'; import { load } from './route.js';
      test('ahead of its part', async () => { replaceValue('route.js:LATE', 5); expect((await load()).late()).toBe(5); });
      test('a function', async () => { replace('route.js:late', () => 6); expect((await load()).late()).toBe(6); });
      test('an earlier part', () => expect(reveal('route.js:EARLY')).toBe(1));`,
    'late.test.js': `import { expect, test } from 'vitest'; import { early, load } from './route.js';
      test('parts that loaded ahead of the runtime', async () => {
        await load();
        const { Behavior, replace, setDefault } = await import('indirections');
        replace('route.js:early', () => 7);
        setDefault('route.js:early', Behavior.NotImplemented);
        expect(early()).toBe(7);
      });`,
  }).link();
  expect(project.vitest().output).toMatch(/Tests +4 passed/);
});

test('doctor names a plugin that gives no source map, and replacements still work', () => {
  const project = new Project({
    'package.json': { type: 'module', scripts: { test: 'vitest run' } },
    'src/cap.js': SOURCE,
    'vitest.config.js': `import indirections from 'indirections/vitest';
      const banner = { name: 'adds-a-banner', transform: (code, id) => id.includes('/src/') ? '//\\n'.repeat(3) + code : null };
      const mapped = { name: 'moves-nothing', transform: (code) => ({ code: code + '\\n', map: null }) };
      export default { plugins: [indirections(), banner, mapped] };`,
  }).link();
  expect(project.cli('doctor')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/contexts work\.\n.*give no source map: adds-a-banner\. /),
  });
});

test('under Istanbul, what only a source map can find keeps its id', () => {
  const project = new Project({
    ...MODULE,
    'conf.ts': `interface Unused {
      name: string;
    }
    const read = (): string => 'real';
    export class Conf {
      static value: string = read();
    }`,
    'vitest.config.js': `import indirections from 'indirections/vitest';
      export default { plugins: [indirections()], test: { coverage: { provider: 'istanbul', reporter: [] } } };`,
    'a.test.js': `import { replace } from 'indirections'; import { expect, test } from 'vitest';
      test('skipped', async () => { replace('conf.ts:Conf.static', () => {}); expect((await import('./conf')).Conf.value).toBe(undefined); });`,
  }).link();
  expect(project.vitest(['--coverage']).output).toMatch(/Tests +1 passed/);
});
