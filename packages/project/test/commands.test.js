import { commandsIn } from '../src/commands.ts';

const shown = (scripts) =>
  commandsIn(scripts, '/app')
    .filter(({ program }) => program.text === 'jest')
    .map(({ args, ...rest }) => ({ ...rest, args: args.map(({ text }) => text) }));

test.each([
  [
    { a: 'export A=1; cross-env B="x $A" jest -c "my config.js" > out.txt 2>&1' },
    { env: { A: '1', B: 'x 1' }, args: ['-c', 'my config.js'] },
  ],
  [{ a: "export A='$B' && cd web && npx jest" }, { env: { A: '$B' }, folder: '/app/web' }],
  [
    { a: 'dotenv -e a.env -- c8 --reporter lcov jest --ci' },
    { wrappers: ['dotenv', '-e', 'a.env', '--'], args: ['--ci'] },
  ],
  [{ a: 'env-cmd -f a.env jest' }, { wrappers: ['env-cmd', '-f', 'a.env'] }],
  [{ a: './with-db.sh jest' }, { unknownWrapper: './with-db.sh' }],
  [{ a: '. ./env.sh; jest' }, { unknownWrapper: '. ./env.sh' }],
  [
    { a: 'A=1 npm run b -- --ci', b: 'tsc && jest -i' },
    { script: 'a', env: { A: '1' }, args: ['-i', '--ci'] },
  ],
  [
    { a: 'node --expose-gc node_modules/.bin/jest', b: 'npm run b' },
    { nodeFlags: ['--expose-gc'], args: [] },
  ],
])('%j', (scripts, expected) => {
  expect(shown(scripts)).toMatchObject([expected]);
});
