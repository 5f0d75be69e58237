// Catches the opening of a socket and each send on it. Every client of Node ends up at `net.Socket`.
//
// nock and MSW patch `net.Socket` too, above us or beneath us. A socket that they have taken over is
// no contact. Where they let a request through, they open a second socket, perhaps by a `connect`
// that they saved before ours was there. So Node's native handles are hooked as well.
import type { LookupFunction, TcpNetConnectOpts } from 'node:net';
import type { Writable } from 'node:stream';
import type { AnyFunction } from '../protocol/hub';
import { mainProcess, nodeModule } from '../support/platform';
import { apply, isFunction, isObject } from '../support/reflect';
import {
  afterRealTurn,
  contactWith,
  forgetConnection,
  hasDestination,
  isStopped,
  meetOn,
  net,
  noteAddress,
  noteDestination,
  noteMetInWrite,
  noteStopped,
  wasMetInWrite,
} from './connections';
import type { Destination, Socket } from './connections';
import { meet, verdictOn, wouldStop } from './contacts';
import { hookMethod, nodeBinding } from './hook';
import type { Undo } from './model';
import { expectOwnServerAt, forgetOwnServers } from './own-servers';

type Options = Partial<TcpNetConnectOpts> & { path?: string };

const NATIVE_SUCCESS = 0;
const NATIVE_FAILURE = -1;

const NATIVE_WRITES = [
  'writev',
  'writeBuffer',
  'writeAsciiString',
  'writeLatin1String',
  'writeUcs2String',
  'writeUtf8String',
];

/** An interceptor answers such a socket itself. It has replaced the method that passes bytes to the system. */
export const isTakenOver = (socket: Socket): boolean => Object.hasOwn(socket, '_writeGeneric');

/** `connect` takes options, a path, or a port and a host. `net.connect` passes a list that it has read already. */
function readArguments(args: unknown[]): { options: Options; listener: unknown } {
  const given = Array.isArray(args[0]) ? (args[0] as unknown[]) : args;
  const [first, second] = given;
  const listener = given.findLast(isFunction);
  if (isObject(first)) return { options: first, listener };
  if (typeof first === 'string' && !(Number(first) >= 0))
    return { options: { path: first }, listener };
  const host = typeof second === 'string' ? second : undefined;
  return { options: { port: first as number, host }, listener };
}

const destinationIn = ({ path, host, port }: Options): Destination =>
  path ? { path: String(path) } : { host: String(host || 'localhost'), port: Number(port) };

/** Leaves `socket` connecting until it fails. HTTP/2 would take a socket that is not connecting for an open one. */
function failToConnect(socket: Socket, error: Error): void {
  noteStopped(socket);
  // To an address, Node connects on the next tick, when the fence may be gone.
  const doNothing = (): number => NATIVE_SUCCESS;
  if (socket._handle) Object.assign(socket._handle, { connect: doNothing, connect6: doNothing });
  afterRealTurn(() => socket.destroy(error));
}

/** `address` is given once Node has found it. Returns whether the socket is stopped. */
function meetOnConnect(socket: Socket, destination: Destination, address?: string): boolean {
  if (!hasDestination(socket)) noteDestination(socket, destination);
  if (address !== undefined) noteAddress(socket, address);
  const error = meetOn(socket);
  if (error) failToConnect(socket, error);
  return isStopped(socket);
}

/** A `lookup` that asks no name server for a stopped connection. `onStop` is told that it has stopped one. */
function fencedLookup(options: Options, onStop: () => void): LookupFunction {
  const real = options.lookup ?? (nodeModule('dns') as { lookup: LookupFunction }).lookup;
  return (host, settings, done) => {
    const contact = contactWith(destinationIn(options));
    const error = wouldStop(contact) ? meet(contact) : undefined;
    if (!error) return real(host, settings, done);
    onStop();
    afterRealTurn(() => done(error, ''));
  };
}

function connect(real: AnyFunction, socket: Socket, args: unknown[]): unknown {
  if (isTakenOver(socket)) return apply(real, socket, args);
  const { options, listener } = readArguments(args);
  const destination = destinationIn(options);
  forgetConnection(socket);
  let isLookupStopped = false;
  const mayLookUp = 'host' in destination && net().isIP(destination.host) === 0;
  const lookup =
    mayLookUp && wouldStop(contactWith(destination))
      ? fencedLookup(options, () => (isLookupStopped = true))
      : undefined;
  const result: unknown = apply(real, socket, lookup ? [{ ...options, lookup }, listener] : args);
  // Only now does it show whether an interceptor beneath us has taken the socket over.
  if (isLookupStopped) noteStopped(socket);
  else if (!isTakenOver(socket)) meetOnConnect(socket, destination);
  return result;
}

/** Without hooks on the native handles, as on Bun, the real `connect` may open the connection before it returns. */
function connectUnlessStopped(real: AnyFunction, socket: Socket, args: unknown[]): unknown {
  if (isTakenOver(socket)) return apply(real, socket, args);
  forgetConnection(socket);
  const isStopped = meetOnConnect(socket, destinationIn(readArguments(args).options));
  return isStopped ? Object.assign(socket, { connecting: true }) : apply(real, socket, args);
}

/** Hooks `write`, and `end` where that has data. `meetFor` returns the error where a stream is to be stopped. */
export function* hookSends<Stream extends Writable>(
  prototype: object,
  meetFor: (stream: Stream) => Error | undefined,
): Generator<Undo> {
  for (const key of ['write', 'end']) {
    yield hookMethod<Stream>(prototype, key, (real, stream, args) => {
      const hasData = args[0] !== undefined && args[0] !== null && !isFunction(args[0]);
      const error = hasData && stream.writable ? meetFor(stream) : undefined;
      if (!error) return apply(real, stream, args);
      stream.destroy(error);
      const callback = args.find(isFunction);
      if (callback) mainProcess()!.nextTick(callback, error);
      return key === 'end' ? stream : false;
    });
  }
}

let ownerKey: symbol | undefined;

function socketOf(handle: object): Socket | undefined {
  ownerKey ??= Object.getOwnPropertySymbols(handle).find(
    ({ description }) => description === 'owner_symbol',
  );
  return ownerKey && (Reflect.get(handle, ownerKey) as Socket | undefined);
}

/** Node tries each address of `localhost` in turn. One that fails ahead of the test's own server is no contact. */
function isBesideOwnServer(socket: Socket, destination: Destination, address: string): boolean {
  if (socket.autoSelectFamilyAttemptedAddresses === undefined) return false;
  const [byName, byAddress] = [contactWith(destination), contactWith(destination, address)];
  return !verdictOn(byName) && verdictOn(byAddress) !== undefined && byName.isInside!(true);
}

function nativeConnect(real: AnyFunction, handle: object, args: unknown[]): unknown {
  const socket = socketOf(handle);
  const [, address, port] = args as [unknown, string, number | undefined];
  const destination =
    typeof port === 'number' ? { host: socket?._host ?? address, port } : { path: address };
  const found = 'host' in destination ? address : undefined;
  if (socket && found && isBesideOwnServer(socket, destination, found))
    return wouldStop(contactWith(destination, found)) ? NATIVE_FAILURE : apply(real, handle, args);
  return socket && meetOnConnect(socket, destination, found)
    ? NATIVE_SUCCESS
    : apply(real, handle, args);
}

function prototypeInBinding(binding: string, name: string): unknown {
  return (nodeBinding(binding)?.[name] as { prototype?: unknown } | undefined)?.prototype;
}

/** `hooks` stands for this set of hooks. */
function* hookHandles(hooks: object): Generator<Undo> {
  const tcp = prototypeInBinding('tcp_wrap', 'TCP');
  const tls = nodeModule('tls') && prototypeInBinding('tls_wrap', 'TLSWrap');
  const pipe = prototypeInBinding('pipe_wrap', 'Pipe');

  function nativeWrite(real: AnyFunction, handle: object, args: unknown[]): unknown {
    const socket = socketOf(handle);
    // With nothing in its own buffer, another socket is writing through its handle.
    const isNew = socket && !(wasMetInWrite(socket, hooks) && socket.writableLength > 0);
    const error = isNew ? meetOn(socket) : undefined;
    if (!error) return apply(real, handle, args);
    socket!.destroy(error);
    return NATIVE_FAILURE;
  }

  for (const prototype of [tcp, tls, pipe]) {
    for (const key of ['connect', 'connect6']) yield hookMethod(prototype, key, nativeConnect);
    for (const key of NATIVE_WRITES) yield hookMethod(prototype, key, nativeWrite);
  }
  // TLS may take over a socket that is open already, and sends its handshake natively.
  yield hookMethod(tls, 'start', nativeWrite);
}

/** With a host, `listen` binds on a later tick, and a test may connect ahead of that. */
function noteListen(real: AnyFunction, server: unknown, args: unknown[]): unknown {
  const port = Number(readArguments(args).options.port);
  forgetOwnServers();
  if (port > 0) afterRealTurn(expectOwnServerAt(port));
  return apply(real, server, args);
}

export function* hookSockets(): Generator<Undo> {
  const { prototype } = net().Socket;
  const hooks = {};
  forgetOwnServers();
  yield hookMethod(prototype, 'connect', nodeBinding('tcp_wrap') ? connect : connectUnlessStopped);
  // A send is weighed in `write`, which runs in its caller's async flow. The bytes may leave later, in another.
  yield* hookSends<Socket>(prototype, (socket) => {
    const error = isTakenOver(socket) ? undefined : meetOn(socket);
    noteMetInWrite(socket, hooks);
    return error;
  });
  yield hookMethod(net().Server.prototype, 'listen', noteListen);
  yield* hookHandles(hooks);
}
