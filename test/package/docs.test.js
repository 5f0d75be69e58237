// Runs the manual. A code block that starts with a path is a file; every page has the README's cart.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { blocksIn } from '../support/doc-blocks.cjs';
import { checkout, Project } from '../support/project.cjs';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(checkout, 'packages')).map((name) => `packages/${name}/README.md`),
  ...readdirSync(join(checkout, 'docs')).map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(join(checkout, page), 'utf8');

/** These need a browser. They are taken from examples/shop, which has a test of its own. */
const isOfShop = ([file]) => file.startsWith('e2e/');

const filesIn = (text) => Object.fromEntries(blocksIn(text).filter((block) => !isOfShop(block)));

test.each(PAGES.map(read).flatMap(blocksIn).filter(isOfShop))(
  '%s is part of examples/shop',
  (file, code) => {
    expect(read(`examples/shop/${file}`)).toContain(code.replace(/^.*\n/, ''));
  },
);

/** A section with a command of its own is a project of its own. The rest of a page is one, on Jest. */
function examplesIn(page) {
  const commandOf = (text) => /^```sh\n((?:npx|node) .*)\n```/m.exec(text)?.[1];
  const sections = read(page).split(/^(?=## )/m);
  const rest = sections.filter((text) => !commandOf(text)).join('');
  return [...sections.filter(commandOf), rest]
    .map((text) => ({
      page,
      command: commandOf(text) ?? 'npx jest',
      files: filesIn(text),
      title: text.split('\n')[0],
    }))
    .filter(({ files }) => Object.keys(files).length > 0);
}

const CART = Object.fromEntries(
  Object.entries(filesIn(read('README.md'))).filter(([file]) => file.includes('cart')),
);

// The guide has a test of its own, and the recipes for other runners are stacks.
test.each(PAGES.filter((page) => !/guide|other-runners/.test(page)).flatMap(examplesIn))(
  '$page, $title',
  ({ page, command, files }) => {
    const [program, ...args] = command.split(' ');
    const project = new Project({ ...CART, ...files }).link();
    const hasConfig = Object.keys(files).some((file) => /^jest\.config\./.test(file));
    if (command === 'npx jest' && !hasConfig) {
      project.write({ 'package.json': { scripts: { test: 'jest' } } });
      // The README's own steps. For the other pages, what those write is enough.
      if (page === 'README.md')
        project.mustRun('node', ['node_modules/indirections/dist/cli.mjs', 'init']);
      else project.write({ 'jest.config.json': { preset: 'indirections' } });
    }
    const { status, output } = project.run(program, args, { env: { INDIRECTIONS_RECORD: 'new' } });
    expect({ status, output }).toMatchObject({
      status: 0,
      output: expect.stringMatching(/[1-9]\d* pass|pass [1-9]/),
    });
  },
);

/** As GitHub makes them: without punctuation, and with a hyphen for each space. */
const anchorsOf = (page) =>
  Array.from(read(page).matchAll(/^#+ (.+)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(PAGES)('the links in %s lead somewhere', (page) => {
  const broken = Array.from(read(page).matchAll(/\]\((?!https:)([^)#]+)(?:#([^)]+))?\)/g)).filter(
    ([, path, anchor]) => {
      const target = join(dirname(page), path);
      if (!existsSync(join(checkout, target))) return true;
      return anchor && !anchorsOf(target).includes(anchor);
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

const blockOf = (page, language) => read(page).split(`\`\`\`${language}\n`)[1].split('```')[0];

test('the recording in docs/replay.md is what its example writes', () => {
  const project = new Project({
    ...filesIn(read('docs/replay.md')),
    'jest.config.json': { preset: 'indirections' },
  }).link();
  project.jest(['--ci=false']);
  expect(JSON.parse(project.read('__recordings__/replay.test.ts.json'))).toEqual(
    JSON.parse(blockOf('docs/replay.md', 'json')),
  );
});

test('the bunfig.toml in docs/setup.md is what init writes', () => {
  const { output } = new Project({ 'package.json': { scripts: { test: 'bun test' } } }).cli(
    'init',
    '--dry-run',
  );
  expect(output).toContain(blockOf('docs/setup.md', 'toml').replace(/^(?=.)/gm, '+'));
});
