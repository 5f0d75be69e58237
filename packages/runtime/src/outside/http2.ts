// An open HTTP/2 session writes to its socket natively, past `write`. So its requests and its streams are hooked.
import type { ClientHttp2Session, ClientHttp2Stream } from 'node:http2';
import type { Socket as PublicSocket } from 'node:net';
import type { AnyFunction } from '../protocol/hub';
import { nodeModule } from '../support/platform';
import { apply, getPrototypeOf } from '../support/reflect';
import { afterRealTurn, meetOn, type Socket } from './connections';
import { hookMethod } from './hook';
import type { Undo } from './model';
import { hookSends, isTakenOver } from './sockets';

const ignore = (): void => {};

/** A real session on a stream that discards what is written to it. */
function sessionToNowhere(): ClientHttp2Session {
  const { connect } = nodeModule('http2') as typeof import('node:http2');
  const { Duplex } = nodeModule('stream') as typeof import('node:stream');
  const nowhere = new Duplex({ read: ignore, write: (_chunk, _encoding, done) => done() });
  const createConnection = (): PublicSocket => nowhere as PublicSocket;
  return connect('http://localhost', { createConnection }).on('error', ignore);
}

let prototypes: { session: object; stream: object } | undefined;

/** Node exports neither class. */
function findPrototypes(): NonNullable<typeof prototypes> {
  const session = sessionToNowhere();
  const stream = session.request().on('error', ignore);
  session.destroy();
  return { session: getPrototypeOf(session)!, stream: getPrototypeOf(stream)! };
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
  const other = sessionToNowhere();
  afterRealTurn(() => other.destroy(error));
  return apply(real, other, args);
}

export function* hookHttp2(): Generator<Undo> {
  prototypes ??= findPrototypes();
  yield hookMethod(prototypes.session, 'request', request);
  yield* hookSends<ClientHttp2Stream>(prototypes.stream, ({ session }) => meetOnSession(session));
}
