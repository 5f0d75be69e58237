// What is known of each of Node's sockets: where it leads, and whether its last send was recorded.
import type { Socket as PublicSocket } from 'node:net';
import { keepsRealCode, type Verdict } from '../calls/choose';
import { currentPosition, type Position } from '../contexts/context';
import { undisturbed } from '../support/bookkeeping';
import { nodeModule, unspiedNode } from '../support/platform';
import { record, verdictOn } from './contacts';
import { contactWithHost } from './hosts';
import type { Contact } from './model';
import { contactWithPath, pathBehind, sparingOwnServers } from './own-servers';

/** With the members that Node does not document. Where one is missing, a socket is known by its address alone. */
export type Socket = PublicSocket & {
  /** Set on a socket that a server has accepted. */
  server?: unknown;
  /** The name that it was connected to, where that was no address. */
  _host?: string | null;
  /** The plain socket beneath a TLS socket that took it over. */
  _parent?: Socket | null;
  _handle?: { fd?: number; connect?: unknown; connect6?: unknown } | null;
};

/** Where `connect` was asked to go. */
export type Destination = { path: string } | { host: string; port: number };

interface Connection {
  /** Absent where it was opened ahead of the fence. */
  destination?: Destination;
  /** What a name has turned out to stand for, once Node is about to connect there. */
  address?: string;
  /** Null where it leads to nothing outside, as standard output does. */
  contact?: Contact | null;
  /** `contact` was made while it was connecting, so it lacks the address. */
  isProvisional?: boolean;
  isStopped?: boolean;
  /** Stands for the set of hooks whose `write` has last seen a send of this socket. */
  metBy?: object;
  lastRecord?: { verdict: Verdict; position: Position; bytesRead: number };
}

const connections = new WeakMap<Socket, Connection>();

/** With every member, so that all have one shape. */
const newConnection = (): Connection => ({
  destination: undefined,
  address: undefined,
  contact: undefined,
  isProvisional: false,
  isStopped: false,
  metBy: undefined,
  lastRecord: undefined,
});

function connectionOf(socket: Socket): Connection {
  let connection = connections.get(socket);
  if (!connection) connections.set(socket, (connection = newConnection()));
  return connection;
}

export const contactWith = (destination: Destination, address?: string): Contact =>
  'path' in destination
    ? contactWithPath(destination.path)
    : sparingOwnServers(
        contactWithHost(destination.host, destination.port, address),
        address === undefined,
      );

const STANDARD_STREAMS = [0, 1, 2];

let netModule: typeof import('node:net') | undefined;

export const net = (): typeof import('node:net') =>
  (netModule ??= nodeModule('net') as typeof import('node:net'));

const isAccepted = ({ server }: Socket): boolean => server instanceof net().Server;

/** Undefined where that cannot be known yet. */
function findContact(socket: Socket): Contact | null | undefined {
  const plain = socket._parent ?? socket;
  const fd = plain._handle?.fd ?? -1;
  if (isAccepted(socket) || isAccepted(plain) || STANDARD_STREAMS.includes(fd)) return null;
  const { destination, address: attempted } = connectionOf(plain);
  const address = plain.connecting ? attempted : plain.remoteAddress;
  if (destination) return contactWith(destination, address);
  if (address)
    return contactWith({ host: plain._host ?? address, port: plain.remotePort! }, address);
  if (plain.connecting || !plain._handle) return undefined;
  // The pipe to a child's standard input is not readable, which spares the slow search.
  const path = socket.readable && fd >= 0 ? pathBehind(fd) : undefined;
  return path === undefined ? null : contactWith({ path });
}

function contactOf(socket: Socket, connection: Connection): Contact | null | undefined {
  if (connection.contact === undefined || (connection.isProvisional && !socket.connecting)) {
    connection.contact = undisturbed(() => findContact(socket));
    connection.isProvisional = socket.connecting && connection.address === undefined;
  }
  return connection.contact;
}

const isSameVerdict = (one: Verdict, other: Verdict): boolean =>
  one.winner === other.winner && one.watchers?.at(-1) === other.watchers?.at(-1);

/** A request is written in several parts. They are one contact with the opening of the socket, until the other side answers. */
function isRecordedAlready({ lastRecord }: Connection, socket: Socket, verdict: Verdict): boolean {
  return (
    lastRecord?.bytesRead === socket.bytesRead &&
    lastRecord.position === currentPosition() &&
    isSameVerdict(lastRecord.verdict, verdict)
  );
}

/** For a socket that is about to connect or send. Returns the error where that is to be stopped. */
export function meetOn(socket: Socket): Error | undefined {
  const connection = connectionOf(socket);
  const contact = connection.isStopped ? undefined : contactOf(socket, connection);
  const verdict = contact && verdictOn(contact);
  if (!verdict) return undefined;
  if (keepsRealCode(verdict) && isRecordedAlready(connection, socket, verdict)) return undefined;
  connection.lastRecord = { verdict, position: currentPosition(), bytesRead: socket.bytesRead };
  return record(contact, verdict);
}

/** Notes that `hooks` have weighed a send in `write`. They cannot, for a socket that was still connecting when the fence was set. */
export function noteMetInWrite(socket: Socket, hooks: object): void {
  const connection = connectionOf(socket);
  if (connection.contact) connection.metBy = hooks;
}

export const wasMetInWrite = (socket: Socket, hooks: object): boolean =>
  connectionOf(socket).metBy === hooks;

/** A socket may be connected again after it has closed. */
export const forgetConnection = (socket: Socket): void => void connections.delete(socket);

export const hasDestination = (socket: Socket): boolean =>
  connectionOf(socket).destination !== undefined;

export function noteDestination(socket: Socket, destination: Destination): void {
  const connection = connectionOf(socket);
  connection.destination = destination;
  connection.contact = undefined;
}

/** A pattern may match the address though not the name, so the contact is found anew. */
export function noteAddress(socket: Socket, address: string): void {
  const connection = connectionOf(socket);
  connection.address = address;
  connection.contact = undefined;
}

/** The socket is about to get its error, so what is written to it meanwhile is no further contact. */
export const noteStopped = (socket: Socket): void => void (connectionOf(socket).isStopped = true);

export const isStopped = (socket: Socket): boolean => connectionOf(socket).isStopped === true;

/**
 * A real connection fails on a later turn of the event loop. An earlier failure would let a client
 * that retries at once starve the loop. This waits for the disk, since a test may have faked every timer.
 */
export const afterRealTurn = (work: () => void): void => unspiedNode()!.fs.access('.', work);
