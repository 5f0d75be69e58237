// Random projects as users have them before `init`. The same seed gives the same project.
const fc = require('fast-check');

const of = fc.constantFrom;

const layout = fc.record({
  runner: of('jest', 'jest', 'vitest', 'vitest', 'mocha', 'node'),
  language: of('js', 'cjs', 'mjs', 'ts', 'json', 'package'),
  shape: of('object', 'variable', 'changed later', 'function', 'spread'),
  place: of('usual', 'named', 'above'),
  isWorkspace: fc.boolean(),
  hasProjects: fc.boolean(),
  script: of('plain', 'dotenv', 'nested', 'variable', 'cd'),
  hasFlag: fc.boolean(),
  isCrlf: fc.boolean(),
});

/** `last` is a key that the shape may set after the export. */
function configText({ language, shape }, config, last) {
  if (language === 'json') return JSON.stringify(config, null, 2);
  const exporting = /mjs|ts/.test(language) ? 'export default' : 'module.exports =';
  const { [last]: value, ...rest } = config;
  const [whole, most] = [config, rest].map((each) => JSON.stringify(each, null, 2));
  return {
    object: `${exporting} ${whole};\n`,
    variable: `// mine\nconst config = ${whole}\n${exporting} config`,
    'changed later': `const config = ${most};\n${exporting} config;\nconfig.${last} = ${JSON.stringify(value)};\n`,
    function: `${exporting} async () => (${whole});\n`,
    spread: `const base = ${most};\n${exporting} { ...base, ${last}: ${JSON.stringify(value)} };\n`,
  }[shape];
}

const MARK = `require('fs').writeFileSync(__dirname + '/marker', process.env.WHERE ?? 'with no variables')`;

/** Each gives its config's usual name and content, and its command. `up` leads from the config's folder to the package's. */
const RUNNERS = {
  jest: ({ hasProjects, hasFlag }, up) => {
    const own = {
      testPathIgnorePatterns: ['/node_modules/', 'live'],
      setupFilesAfterEnv: ['<rootDir>/each.cjs'],
    };
    const projects = ['one', 'two'].map((displayName) => ({
      displayName,
      rootDir: '<rootDir>',
      ...own,
    }));
    return {
      stem: 'jest.config',
      languages: ['js', 'cjs', 'mjs', 'json', 'package'],
      config: {
        rootDir: up,
        globalSetup: '<rootDir>/global.cjs',
        ...(hasProjects ? { projects } : own),
      },
      last: hasProjects ? 'projects' : 'testPathIgnorePatterns',
      command: `jest${hasFlag ? ' --setupFilesAfterEnv ./each.cjs' : ''}`,
      head: '',
    };
  },
  vitest: ({ hasProjects, hasFlag }) => {
    const own = {
      globals: !hasFlag,
      exclude: ['**/node_modules/**', '**/live*'],
      setupFiles: ['./each.cjs'],
    };
    const projects = [{ extends: true, test: { name: 'one' } }, { test: { name: 'two', ...own } }];
    return {
      stem: hasFlag ? 'vite.config' : 'vitest.config',
      languages: ['js', 'mjs', 'ts'],
      config: { test: { ...own, globalSetup: ['./global.cjs'], ...(hasProjects && { projects }) } },
      last: 'test',
      command: `vitest run${hasFlag ? ' --globals' : ''}`,
      head: '',
    };
  },
  mocha: ({ hasFlag }) => ({
    stem: '.mocharc',
    languages: ['js', 'cjs', 'json', 'package'],
    shapes: ['object', 'variable', 'changed later', 'spread'],
    config: {
      require: ['./global.cjs', './each.cjs'],
      spec: 'src/*.test.js',
      ignore: ['src/live*'],
    },
    last: hasFlag ? 'require' : 'ignore',
    command: `mocha${hasFlag ? ' --reporter dot' : ''}`,
    head: 'const test = it;',
  }),
  node: () => ({
    command: 'node --import ./each.cjs --test --test-reporter=spec src/a*.test.js',
    head: "const { test } = require('node:test');",
  }),
};

const among = (wanted, list) =>
  list.includes(wanted) ? wanted : list[wanted.length % list.length];

exports.generate = (seed) => {
  const [drawn] = fc.sample(layout, { seed, numRuns: 1, unbiased: true });
  const { runner, isWorkspace, script, isCrlf } = drawn;
  // Only Vitest and Mocha read a config above the package with its paths as they are.
  const place =
    drawn.place === 'above' && !(isWorkspace && /vitest|mocha/.test(runner))
      ? 'usual'
      : drawn.place;
  const home = isWorkspace ? 'packages/shop/' : '';
  const parts = RUNNERS[runner](drawn, place === 'named' ? '..' : '.');
  const manifest = { name: 'shop' };
  const files = {};
  let { command } = parts;
  if (parts.config) {
    const languages = parts.languages.filter((each) => each !== 'package' || place === 'usual');
    const language = among(drawn.language, languages);
    const shape = among(drawn.shape, parts.shapes ?? [drawn.shape]);
    const name = { usual: home + parts.stem, named: `${home}config/unit`, above: parts.stem }[
      place
    ];
    const text =
      language === 'package' ? '' : configText({ language, shape }, parts.config, parts.last);
    if (language === 'package') manifest[runner] = parts.config;
    else files[`${name}.${language}`] = isCrlf ? text.replaceAll('\n', '\r\n') : text;
    if (place === 'named') command += ` --config config/unit.${language}`;
  }
  manifest.scripts = {
    plain: { test: command },
    dotenv: { test: `dotenv -e test.env -- ${command}` },
    nested: { test: 'dotenv -e test.env -- npm run unit', unit: command },
    variable: { pretest: 'node each.cjs', test: `WHERE=test ${command} 2>&1` },
    cd: { test: `cd . && export WHERE=test && ${command}` },
  }[script];
  const load = (names, from) =>
    runner === 'vitest'
      ? `import { ${names} } from '${from}';`
      : `const { ${names} } = require('${from}');`;
  const head = `${parts.head} ${load('outer', './a.js')} ${load('strictEqual', 'node:assert')}`;
  const own = {
    'package.json': manifest,
    'test.env': 'WHERE=test',
    'global.cjs':
      runner === 'mocha'
        ? `exports.mochaGlobalSetup = () => ${MARK};`
        : `module.exports = () => void ${MARK};`,
    'each.cjs': `${MARK};`,
    'src/a.js': `const inner = () => 1, outer = () => inner(); ${runner === 'vitest' ? 'export { outer };' : 'exports.outer = outer;'}`,
    'src/a.test.js': `${head} test('one', () => { require('fs').writeFileSync('marker', 'a test'); strictEqual(outer(), 1); });`,
    'src/live.test.js': "throw new Error('the config leaves this out');",
  };
  for (const [file, content] of Object.entries(own)) files[home + file] = content;
  if (isWorkspace) files['package.json'] = { workspaces: ['packages/*'] };
  const later = {
    [`${home}src/again.test.js`]: `${head} ${load('replace', 'indirections')}
      test('replaces', () => { replace('${home}src/a.js:inner', () => 2); strictEqual(outer(), 2); });
      test('is undone', () => strictEqual(outer(), 1));`,
  };
  return { files, later, home: home || '.' };
};
