import { Project } from '../../../../../test/support/project.cjs';

const project = new Project({
  'package.json': { type: 'module' },
  'main.js': `import { label } from './label.js'; import text from './script.js' with { type: 'text' };
    console.log(label(), text);`,
  'label.js': "export const label = () => 'plain';",
  'script.js': 'function one() {}',
}).link();

const HEAD = `import { readFileSync } from 'node:fs'; import { build } from 'esbuild'; import indirections from 'indirections/esbuild';
  const compile = ({ path }) => ({ contents: readFileSync(path, 'utf8').replace('plain', 'compiled') });
  const loading = Object.freeze({ name: 'loading', setup: (given) => given.onLoad({ filter: /label/ }, compile) });
  const counting = Object.freeze({ name: 'counting', setup(given) {
    let count = 0;
    given.onLoad({ filter: /label/ }, (file) => (count++, compile(file)));
    given.onEnd(() => console.log('loaded', count));
  } });
  const run = (outdir, ...plugins) => build({ entryPoints: ['main.js'], bundle: true, outdir, plugins });`;

function build(code) {
  const { output } = project
    .write({ 'build.js': `${HEAD}\n${code}` })
    .mustRun(process.execPath, ['build.js']);
  expect(project.node(['out/main.js']).stdout).toBe('compiled function one() {}\n');
  return { output, hasGuard: project.read('out/main.js').includes('"path":"label.js"') };
}

test("a release build beside a test build shares the user's plugins, and gets no guards", () => {
  const both =
    "await Promise.all([run('out', indirections({ enabled: true }), loading), run('release', loading)]);";
  expect(build(both).hasGuard).toBe(true);
  expect(project.cli('check', 'release').status).toBe(0);
});

test('a later plugin whose hooks share state loads its own files, and the build names it', () => {
  expect(build("await run('out', indirections({ enabled: true }), counting);")).toEqual({
    hasGuard: false,
    output: expect.stringMatching(/^loaded 1\n[^]*the plugin 'counting' loads get no guards/),
  });
});

test.each([true, false])('a plugin in our own list runs once, with guards %s', (enabled) => {
  expect(build(`await run('out', indirections({ enabled: ${enabled} }, [counting]));`)).toEqual({
    hasGuard: enabled,
    output: expect.stringMatching(/^loaded 1\n(?:indirections: this build .*\n)?$/),
  });
});

test('a later plugin that loads nothing is set up once', () => {
  const once = "{ name: 'once', setup(given) { console.log('set up'); given.onStart(() => {}); } }";
  expect(build(`await run('out', indirections({ enabled: true }), ${once}, loading);`)).toEqual({
    hasGuard: true,
    output: expect.stringMatching(/^set up\nindirections: this build/),
  });
});

test('a later plugin that only watches files sees each', () => {
  const watching = `{ name: 'watching', setup(given) {
    let count = 0; given.onLoad({ filter: /main/ }, () => void count++); given.onEnd(() => console.log('saw', count)); } }`;
  expect(
    build(`await run('out', indirections({ enabled: true }), ${watching}, loading);`).output,
  ).toMatch(/^saw 1/);
});
