// An open HTTP/2 session writes to its socket natively, past `write`. So its requests and its streams are hooked.
import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import type { Socket as PublicSocket } from 'node:net';
import { isAnyToolsMock } from '../externals/other-mocks';
import { unpatched } from '../externals/patch';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { nodeModule } from '../support/platform';
import { apply, attempt, getPrototypeOf } from '../support/reflect';
import { afterRealTurn, meetOn, type Socket } from './connections';
import { hookMethod } from './hook';
import type { Undo } from './model';
import { hookSends, isTakenOver } from './sockets';

const ignore = (): void => {};

type Connect = typeof import('node:http2').connect;

/** A real session on a stream that discards what is written to it. */
function sessionToNowhere(connect: Connect): ClientHttp2Session {
  const { Duplex } = nodeModule('stream') as typeof import('node:stream');
  const nowhere = new Duplex({ read: ignore, write: (_chunk, _encoding, done) => done() });
  const createConnection = (): PublicSocket => nowhere as PublicSocket;
  return connect('http://localhost', { createConnection }).on('error', ignore);
}

let found: { connect: Connect; session: object; stream: object } | undefined;

/** Node exports neither the class of a session nor that of a stream. */
function findHttp2(): NonNullable<typeof found> {
  const connect = unpatched((nodeModule('http2') as { connect: Connect }).connect) as Connect;
  const session = isAnyToolsMock(connect) ? undefined : attempt(() => sessionToNowhere(connect));
  if (session?.constructor.name !== 'ClientHttp2Session') {
    throw new IndirectionsError(
      'Outside.network() needs the real http2.connect, but a mock is in its place. Set the default ahead of that mock.',
    );
  }
  const stream = session.request().on('error', ignore);
  session.destroy();
  return { connect, session: getPrototypeOf(session)!, stream: getPrototypeOf(stream)! };
}

function meetOnSession(session: { socket?: PublicSocket } | undefined): Error | undefined {
  // `session.socket` is a Proxy, which binds each method to the socket itself.
  const socket = session?.socket?.valueOf() as Socket | undefined;
  return socket && !isTakenOver(socket) ? meetOn(socket) : undefined;
}

/** A stopped request gets a stream of another session, so that the requests of other flows on this one go on. */
function request(real: AnyFunction, session: ClientHttp2Session, args: unknown[]): unknown {
  const error = session.closed ? undefined : meetOnSession(session);
  if (!error) return apply(real, session, args);
  const other = sessionToNowhere(found!.connect);
  afterRealTurn(() => other.destroy(error));
  return apply(real, other, args);
}

export function* hookHttp2(): Generator<Undo> {
  found ??= findHttp2();
  yield hookMethod(found.session, 'request', request);
  yield* hookSends<ClientHttp2Stream>(found.stream, ({ session }) => meetOnSession(session));
}
