// `node --import indirections/server`: `register`, and a way in for this user's tests on this machine.
import { createServer } from 'node:net';
import { isMainThread } from 'node:worker_threads';
import { isPreloaded, projectFolder, register, settings } from '@indirections/hosts/node';
import { IndirectionsError, IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import { chmodSync, rmSync, writeFileSync } from '@indirections/runtime/for-node';
import { newAddress, projectAround } from '../channel';
import { serve } from './connection';
import { followRequests } from './requests';

function whyNot(): string | undefined {
  if (!isPreloaded('server'))
    return 'it was imported by code. Take that import out, and start the server with `node --import indirections/server`.';
  if (!settings.enabled) return '`enabled` is false in indirections.config.json.';
  const isAllowed = process.env.INDIRECTIONS_ALLOW_PRODUCTION?.trim() === '1' || settings.isForced;
  if (process.env.NODE_ENV === 'production' && !isAllowed)
    return 'NODE_ENV is production. If this is a server for tests, start it with INDIRECTIONS_ALLOW_PRODUCTION=1.';
  return undefined;
}

function listen(): void {
  const { entry, path } = newAddress(projectAround(projectFolder));
  // Exclusive, since a cluster's workers would otherwise share one.
  const server = createServer(serve).listen({ path, exclusive: true }).unref();
  server.on('error', (error) =>
    console.error(`indirections: tests cannot reach this process: ${error.message}`),
  );
  server.once('listening', () => {
    if (entry === path) chmodSync(entry, 0o600);
    else writeFileSync(entry, '');
    console.error(
      `indirections: this user's tests can run code in this process (${process.pid}). Never start it so in production.`,
    );
  });
  process.once('exit', () => rmSync(entry, { force: true }));
}

const shouldListen = isMainThread && !IS_SWITCHED_OFF;
const refusal = shouldListen && whyNot();
if (refusal)
  throw new IndirectionsError(
    `indirections/server runs code that it is sent, and does not start: ${refusal}`,
  );
if (shouldListen) {
  listen();
  followRequests();
}
register();
