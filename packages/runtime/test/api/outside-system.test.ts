import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Behavior, isolate, NotImplementedError, Outside } from 'indirections';
import { replaceValue, setDefault, trace } from 'indirections';
import * as app from './src/outside';

const idsOf = ({ calls }) => calls.map(({ id }) => id);

describe('child processes', () => {
  const folder = mkdtempSync(join(tmpdir(), 'children-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const mark = join(folder, 'mark');
  const leaveMark = ['-e', `fs.writeFileSync(${JSON.stringify(mark)}, '')`];
  const fence = (...patterns) =>
    setDefault(Outside.processes(...patterns), Behavior.NotImplemented);

  test('each way to start one fails as it does for a missing program', async () => {
    const setting = fence();
    expect(() => app.runAtOnce(...leaveMark)).toThrow(
      /process node was started[^]*src\/outside.ts:\d+/,
    );
    const result = app.tryAtOnce(...leaveMark);
    expect([result.error, result.status]).toEqual([expect.any(NotImplementedError), null]);
    const child = app.start(...leaveMark);
    const closed = new Promise((resolve) => child.on('close', resolve));
    expect(await once(child, 'error')).toEqual([expect.any(NotImplementedError)]);
    await closed;
    await expect(app.runLine(`echo > "${mark}"`)).rejects.toThrow(NotImplementedError);
    expect(existsSync(mark)).toBe(false);
    expect(idsOf(setting)).toEqual([...Array(3).fill('process node'), 'process echo']);
    setting.restore();
    app.runAtOnce(...leaveMark);
    expect(existsSync(mark)).toBe(true);
  });

  test('a runner can send the error from its worker', () => {
    fence();
    expect(() => JSON.stringify(trace(() => app.runAtOnce('-v')).error)).not.toThrow();
  });

  test.each([
    ['git status', ['git']],
    ['"/opt/my tools/lint" --all', ['lint']],
    ['TOKEN=secret curl -s localhost 2>&1 | jq . > out', ['curl', 'jq']],
    ['TOKEN+=secret T="${HOME}" git pull', ['git']],
    ['T=${T:-my secret} uname "${FLAG:--s}"', ['uname']],
    ['cd web && npm ci; npm test', ['npm']],
    ['echo "a; $b" \'$(c)\' d\\;e', ['echo']],
    ['2> /dev/null touch f\nenv rm f', ['touch', 'env']],
  ])('the programs in %j', async (line, programs) => {
    // A last program that is always stopped keeps the line from running.
    const stoppedBy = (except) =>
      isolate(() => {
        setDefault(Outside.processes(), Behavior.NotImplemented, { except });
        return app.runLine(`${line}; last`).catch(({ id }) => id.replace('process ', ''));
      });
    const found = [];
    while (found.at(-1) !== 'last')
      found.push(await stoppedBy(found.map((name) => Outside.processes(name))));
    expect(found).toEqual([...programs, 'last']);
  });

  test.each([
    'V=$(echo 1) touch f',
    'echo `echo a` secret',
    'cat <<END\nsecret\nEND\ntouch f',
    "echo a # don't\ntouch f # isn't",
    'echo a && \\\n touch f',
    'case a in a) touch f;; esac',
    'command touch f',
    '$PROGRAM f',
    'tou\\ch f',
    '{touch,f}',
    'V=${T:-"my secret"} echo',
  ])('%j may start any program', async (line) => {
    const except = Outside.processes('echo', 'cat');
    setDefault(Outside.processes('touch'), Behavior.NotImplemented, { except });
    await expect(app.runLine(`cd "${folder}"; ${line}`)).rejects.toMatchObject({
      id: 'process sh',
      message: expect.not.stringContaining('secret'),
    });
  });

  test.each([
    [['-ce', 'uname'], 'uname'],
    [['-c', '-e', 'uname'], 'uname'],
    [['-o', 'errexit', '-c', '--', 'uname'], 'uname'],
    [['-oo', 'nounset', 'errexit', '+c', 'uname'], 'uname'],
    [['script.sh', '-c', 'secret'], 'sh'],
  ])('a shell with the arguments %j starts %s', (args, program) => {
    fence();
    expect(spawnSync('sh', args).error.id).toBe(`process ${program}`);
  });

  test('killing a child that was stopped signals no process', () => {
    fence();
    const child = app.start('-v').on('error', () => {});
    const signal = jest.spyOn(child._handle, 'kill').mockReturnValue(0);
    expect([child.kill(), signal.mock.calls]).toEqual([false, []]);
  });

  test('an exception for one program allows no other in its line', async () => {
    setDefault(Outside.processes(), Behavior.NotImplemented, { except: Outside.processes('echo') });
    expect((await app.runLine('echo a')).stdout.trim()).toBe('a');
    await expect(app.runLine('echo a && hostname')).rejects.toThrow('process hostname');
  });

  test("a child's pipes are no network", async () => {
    setDefault(Outside.network(), Behavior.Forbidden);
    const child = app.start('-e', 'process.stdin.pipe(process.stdout)');
    child.stdin.end('hello');
    expect(String(await once(child.stdout, 'data'))).toBe('hello');
  });
});

describe('the environment', () => {
  const fence = (...patterns) => setDefault(Outside.env(...patterns), Behavior.NotImplemented);
  afterEach(() => void delete process.env.SHOP_REGION);

  test.each(['region', 'keptRegion', 'hasRegion', 'ownsRegion'])(
    '%s is stopped until the test sets it',
    (read) => {
      fence();
      expect(app[read]).toThrow("replaceValue(process.env, 'SHOP_REGION', '…')");
      replaceValue(process.env, 'SHOP_REGION', 'us');
      expect(app[read]()).toBe(/^(has|owns)/.test(read) || 'us');
    },
  );

  test('a value is neither shown nor stored', () => {
    process.env.SHOP_REGION = 'a secret';
    const touched = setDefault(Outside.env(), Behavior.Fallthrough);
    expect(app.region()).toBe('a secret');
    const stopping = fence('SHOP_*');
    const { error } = trace(app.region);
    expect([...idsOf(touched), ...idsOf(stopping)]).toEqual(['env SHOP_REGION', 'env SHOP_REGION']);
    expect(JSON.stringify([touched.calls, stopping.calls, error.stack])).not.toContain('secret');
  });

  test('the test, a package and Node may read, and the project may write', () => {
    const setting = setDefault(Outside.env(), Behavior.Forbidden);
    app.setRegion('us');
    expect(process.env.SHOP_REGION).toBe('us');
    require('debug').load();
    expect(app.startWithEnv().status).toBe(0);
    expect(setting.calls).toEqual([]);
  });

  test('a package reads for the project where that hands it process.env', () => {
    fence('SHOP_*');
    process.env.SHOP_REGION = 'us';
    expect(() => app.handEnvTo(require('node:querystring').stringify)).not.toThrow();
    expect(() => app.handEnvTo(require('yaml').stringify)).toThrow('env SHOP_REGION');
  });

  test('a copy that the test assigns is fenced, and outlasts the fence', () => {
    const [real, before] = [process.env, Object.getOwnPropertyDescriptor(process, 'env')];
    const setting = fence();
    const copy = (process.env = { ...real, SHOP_REGION: 'us' });
    expect(app.region).toThrow(NotImplementedError);
    setting.restore();
    expect(process.env).toBe(copy);
    process.env = real;
    expect(Object.getOwnPropertyDescriptor(process, 'env')).toEqual(before);
    expect(app.handEnvTo((env) => env)).toBe(real);
  });

  test('an environment that replaceValue has set is not fenced, until that is restored', () => {
    const replaced = replaceValue(process, 'env', { SHOP_REGION: 'us' });
    fence();
    expect(app.region()).toBe('us');
    replaced.restore();
    expect(app.region).toThrow(NotImplementedError);
  });

  test('an accessor that another tool puts back after the fence gives way to the value', () => {
    const before = Object.getOwnPropertyDescriptor(process, 'env');
    const setting = fence();
    const saved = Object.getOwnPropertyDescriptor(process, 'env');
    setting.restore();
    Object.defineProperty(process, 'env', saved);
    expect(app.handEnvTo((env) => env)).toBe(before.value);
    expect(Object.getOwnPropertyDescriptor(process, 'env')).toEqual(before);
  });

  test('process.env is shown by its name alone', () => {
    expect(String(trace(() => app.handEnvTo((env) => env)))).toMatch(/handEnvTo.* → process.env/);
  });

  test('a trace shows the name that was read', () => {
    expect(String(trace(app.region))).toBe(
      "src/outside.ts:region() → 'eu'\n└─ [outside] env SHOP_REGION",
    );
  });
});

test.each([
  [
    'network',
    'https://ann:secret@api.example.test/v1',
    "a URL. Did you mean Outside.network('api.example.test:443')?",
  ],
  [
    'network',
    'postgres://ann:secret@db:5432/shop',
    "a URL. Did you mean Outside.network('db:5432')?",
  ],
  ['network', 'example.test/v1?key=secret', "Did you mean Outside.network('example.test')?"],
  ['network', '5432', "a port without a host. Did you mean Outside.network('localhost:5432')?"],
  ['network', ':5432', "Did you mean Outside.network('localhost:5432')?"],
  ['network', 'localhost:undefined', 'no valid port'],
  ['network', 'localhost:70000', 'no valid port'],
  ['network', 'a b', 'no valid host'],
  ['network', '', 'an empty string'],
  ['network', undefined, 'it got undefined'],
  ['network', /db/, 'A pattern is a string'],
  ['network', ['a', 'b'], 'an argument of its own'],
  ['processes', 'git push secret', "Did you mean Outside.processes('git')?"],
  ['processes', '/usr/bin/git', "Did you mean Outside.processes('git')?"],
  ['env', 'TOKEN=secret', "Did you mean Outside.env('TOKEN')?"],
  ['env', 'process.env.HOME', "Did you mean Outside.env('HOME')?"],
  ['env', '$HOME', "Did you mean Outside.env('HOME')?"],
])('Outside.%s refuses %j', (kind, pattern, said) => {
  expect(() => Outside[kind](pattern)).toThrow(said);
  expect(() => Outside[kind](pattern)).not.toThrow('secret');
});

test.each([
  ['DefaultValue', () => setDefault(Outside.env(), Behavior.DefaultValue), 'have no empty value'],
  [
    'a body',
    () => setDefault(Outside.env(), Behavior.Fallthrough).mockReturnValue(1),
    'cannot have a body',
  ],
  [
    'a member that was not called',
    () => setDefault(Outside.env, Behavior.Forbidden),
    'Outside.env()',
  ],
  ['Outside itself', () => setDefault(Outside, Behavior.Forbidden), 'Outside is no scope'],
])('%s is refused', (_, set, said) => {
  expect(set).toThrow(said);
});
