// Tests of `Outside` for the stacks whose platform is not Node.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../support/project.cjs';

const FENCED_BY_PRELOAD = `import { expect, test } from 'bun:test'; import { spawnSync } from 'node:child_process';
  test('the default of a preload holds in each file', () => expect(spawnSync('hostname').error?.id).toBe('process hostname'));`;

export const OUTSIDE_ON_BUN = {
  'bunfig.toml': '[test]\npreload = ["indirections/bun", "./version-plugin.js", "./fence.js"]\n',
  'fence.js': `import { Behavior, Outside, setDefault } from 'indirections';
    setDefault(Outside.processes('hostname'), Behavior.NotImplemented);`,
  'src/fenced-1.test.ts': FENCED_BY_PRELOAD,
  'src/fenced-2.test.ts': FENCED_BY_PRELOAD,
  'far-server.cjs': readFileSync(
    join(checkout, 'packages/runtime/test/api/far-server.cjs'),
    'utf8',
  ).replace('execArgv: []', "execArgv: [], execPath: 'node'"),
  'src/outside.ts': `import { $, connect, RedisClient, spawnSync, SQL } from 'bun';
    import { execFileSync, spawn } from 'node:child_process'; import { once } from 'node:events';
    import http from 'node:http'; import http2 from 'node:http2'; import net from 'node:net';
    const host = '127.0.0.1';
    export const NETWORK = {
      fetch: (far) => fetch('http://' + host + ':' + far.http),
      http: async (far) => (await once(http.get({ host, port: far.http }), 'response'))[0].resume(),
      net: async (far) => { const socket = net.connect(far.echo, 'localhost'); socket.write('a'); await once(socket, 'data'); socket.destroy(); },
      http2: async (far) => { const session = http2.connect('http://' + host + ':' + far.http2).on('error', () => {}); await once(session.request(), 'data').finally(() => session.destroy()); },
      connect: async (far) => (await connect({ hostname: host, port: far.echo, socket: { data() {} } })).end(),
    };
    export const NATIVE = {
      SQL: async (far) => new SQL({ hostname: host, port: far.echo })\`select 1\`,
      Redis: async (far) => new RedisClient('redis://' + host + ':' + far.echo).get('a'),
    };
    export const PROCESSES = {
      execFileSync: async () => execFileSync('uname'),
      spawn: () => once(spawn('uname'), 'exit'),
      spawnSync: async () => spawnSync(['uname']),
      shell: async () => $\`uname -a\`.quiet(),
    };
    export const home = () => process.env.HOME;`,
  'src/outside.test.ts': `import { afterAll, expect, test } from 'bun:test';
    import { Behavior, Outside, setDefault } from 'indirections';
    import { startFarServer } from '../far-server.cjs';
    import { home, NATIVE, NETWORK, PROCESSES } from './outside';
    const far = await startFarServer();
    afterAll(() => far.stop());
    const isStopped = (promise) => promise.then(() => false, () => true);
    for (const [name, request] of Object.entries(NETWORK)) test(name + ' is stopped', async () => {
      await request(far);
      const before = await far.counts();
      const fence = setDefault(Outside.network('localhost'), Behavior.NotImplemented);
      expect([await isStopped(request(far)), await far.counts()]).toEqual([true, before]);
      expect(fence.calls[0].id).toMatch(/^network (localhost|127.0.0.1):/);
      fence.restore();
      await request(far);
    });
    for (const [name, request] of Object.entries(NATIVE)) test(name + ' is refused', async () => {
      setDefault(Outside.network('localhost:1'), Behavior.NotImplemented);
      await expect(request(far)).rejects.toThrow('Its destination cannot be seen');
    });
    for (const [name, start] of Object.entries(PROCESSES)) test(name + ' starts nothing', async () => {
      const fence = setDefault(Outside.processes(), Behavior.NotImplemented);
      await expect(start()).rejects.toThrow('process uname was started');
      fence.restore();
      await start();
    });
    test('a server of this process is not outside', async () => {
      using server = Bun.serve({ hostname: '127.0.0.1', port: 0, fetch: () => new Response('near') });
      setDefault(Outside.network(), Behavior.Forbidden);
      expect(await (await fetch(server.url)).text()).toBe('near');
    });
    test('a variable', () => {
      setDefault(Outside.env(), Behavior.NotImplemented);
      expect(home).toThrow('env HOME was read');
    });`,
};

export const OUTSIDE_IN_VITESTS_BROWSER = {
  'src/outside.test.ts': `import { expect, test } from 'vitest';
    import { Behavior, Outside, setDefault } from 'indirections';
    setDefault(Outside.network(), Behavior.Forbidden);
    test("the runner's own channel goes on", async () => {
      console.log('sent to the terminal');
      await new Promise((resolve) => setTimeout(resolve, 300));
    });
    test('a request is stopped', async () => {
      setDefault(Outside.network(), Behavior.NotImplemented);
      await expect(fetch('/api/orders')).rejects.toThrow('network ' + location.host + ' was contacted');
    });`,
};
