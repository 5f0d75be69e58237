// Step Into, through the inspector protocol, with `node_modules` skipped as editors do it.
import { VITEST_CONFIG } from '../../../test/support/hosts.cjs';
import { JEST_SET_UPS, Project } from '../../../test/support/project.cjs';

// A session on the paused thread gets each pause, and can step on from its listener.
// The first step only leads from `debugger` to the call.
const STEPPER = `const { Session } = require('node:inspector');
module.exports = (run) => {
  const session = new Session(), steps = {};
  let count = 0;
  session.connect();
  session.post('Debugger.enable');
  session.post('Debugger.setBlackboxPatterns', { patterns: ['/node_modules/', '^node:'] });
  session.on('Debugger.paused', ({ params: { callFrames: [{ functionName }] } }) => {
    const hasArrived = /^(?:own|imported|method)$/.test(functionName) || count > 200;
    if (hasArrived) [steps[functionName], count] = [count - 1, 0];
    else count++;
    session.post(hasArrived ? 'Debugger.resume' : 'Debugger.stepInto');
  });
  run();
  session.disconnect();
  require('node:fs').writeFileSync('steps.json', JSON.stringify(steps));
};`;

const FILES = {
  'node_modules/stepper/index.js': STEPPER,
  'src/other.js': 'exports.imported = function imported(n) { return Math.abs(n); };',
  'src/a.js': `const { imported } = require('./other.js');
    function own(n) { return n; }
    class Box { method(n) { return n; } }
    const box = new Box();
    exports.run = function run(n) {
      debugger;
      imported(n);
      debugger;
      own(n);
      debugger;
      box.method(n);
    };`,
};

const STEP = "require('stepper')(require('./src/a.js').run);";
const asModule = (text) =>
  text
    .replace(/const (\{.*\}) = require\((.*)\)/, 'import $1 from $2')
    .replace(/exports\.\w+ = /, 'export ');

test.each([
  [
    'register',
    { 'main.js': STEP },
    (project) => project.node(['--import=indirections/register', 'main.js']),
  ],
  ...['swc', 'babel'].map((engine) => [
    `Jest on ${engine}`,
    { ...JEST_SET_UPS[engine](), 'a.test.js': `test('steps', () => { ${STEP} });` },
    (project) => project.jest(),
  ]),
  [
    'Vitest',
    {
      'vitest.config.mjs': VITEST_CONFIG,
      'src/a.js': asModule(FILES['src/a.js']),
      'src/other.js': asModule(FILES['src/other.js']),
      'a.test.js':
        "import step from 'stepper'; import { run } from './src/a.js'; test('steps', () => step(run));",
    },
    (project) => project.vitest(['--globals']),
  ],
])('under %s, a callee is at most five steps away', (_, files, run) => {
  const project = new Project({ ...FILES, ...files }).link();
  expect(run(project)).toMatchObject({ status: 0 });
  const steps = JSON.parse(project.read('steps.json'));
  expect(Object.keys(steps)).toEqual(['imported', 'own', 'method']);
  expect(Object.entries(steps).filter(([, count]) => count > 5)).toEqual([]);
});
