// Real database servers on loopback, each with an empty folder of its own.
// PostgreSQL is Debian's. MongoDB and Redis are taken from the path, or else from conda-forge.
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from './ports.cjs';
import { Project } from './project.cjs';

const HOST = '127.0.0.1';
const MAX_WAIT_SECONDS = 60;

const isOnPath = (program) => !spawnSync(program, ['--version']).error;

function fromCondaForge(name, program) {
  if (isOnPath(program)) return program;
  if (!isOnPath('micromamba'))
    throw new Error(`These tests need ${program} on the path, or micromamba to install it.`);
  const project = new Project();
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  project.mustRun('micromamba', [
    'create',
    '--yes',
    '--prefix',
    project.path('env'),
    ...channel,
    name,
  ]);
  return project.path(`env/bin/${program}`);
}

function postgresProgram(program) {
  const versions = '/usr/lib/postgresql';
  if (existsSync(versions)) return join(versions, readdirSync(versions).at(-1), 'bin', program);
  if (isOnPath(program)) return program;
  throw new Error('These tests need PostgreSQL. On Debian: apt-get install postgresql');
}

async function isListening(port) {
  const socket = connect(port, HOST);
  const isOpen = await once(socket, 'connect').then(Boolean, () => false);
  socket.destroy();
  return isOpen;
}

/** `commandFor(folder, port)` prepares the folder, and returns the server's command. */
async function start(commandFor, { user, stopSignal = 'SIGTERM', isReady = isListening } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'indirections-db-'));
  if (user) chownSync(folder, user.uid, user.gid);
  const port = await freePort();
  const [program, ...args] = commandFor(folder, String(port));
  const server = spawn(program, args, { stdio: 'ignore', cwd: folder, ...user });
  const ended = once(server, 'exit');
  const kill = () => server.kill(stopSignal);
  process.on('exit', kill);
  for (let waited = 0; !(await isReady(port)); waited += 0.1) {
    if (server.exitCode !== null || waited > MAX_WAIT_SECONDS)
      throw new Error(`${program} did not start on port ${port}.`);
    await sleep(100);
  }
  async function stop() {
    process.off('exit', kill);
    kill();
    await ended;
    rmSync(folder, { recursive: true });
  }
  return { port, stop };
}

/** Its user is `postgres`, with no password. */
export function startPostgres() {
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const user = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined;
  function commandFor(folder, port) {
    const settings = ['--username=postgres', '--auth=trust', '--no-sync', '--encoding=UTF8'];
    execFileSync(postgresProgram('initdb'), [...settings, 'data'], { cwd: folder, ...user });
    return [postgresProgram('postgres'), '-F', '-D', 'data', '-h', HOST, '-p', port, '-k', folder];
  }
  const isReady = (port) =>
    spawnSync(postgresProgram('pg_isready'), ['-h', HOST, '-p', String(port)]).status === 0;
  // At SIGTERM it would wait for its clients to leave.
  return start(commandFor, { user, stopSignal: 'SIGINT', isReady });
}

export const startMongo = () =>
  start((folder, port) => [
    fromCondaForge('mongodb', 'mongod'),
    ...['--dbpath', folder, '--bind_ip', HOST, '--port', port, '--nounixsocket'],
  ]);

export const startRedis = () =>
  start((_, port) => [
    fromCondaForge('redis-server', 'redis-server'),
    ...['--bind', HOST, '--port', port, '--save', ''],
  ]);
