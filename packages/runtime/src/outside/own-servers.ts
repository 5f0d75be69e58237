// Which servers this process listens on, and where a Unix socket that is open already leads.
import type { AddressInfo } from 'node:net';
import { mainProcess, unspiedNode } from '../support/platform';
import { attempt } from '../support/reflect';
import { isAnyAddress, isLoopback, normalizeHost } from './hosts';
import type { Contact } from './model';

/** A socket's path, or an address and a port. */
type Listening = string | Pick<AddressInfo, 'address' | 'port'>;

/** A server, or a socket that a server has accepted. */
interface ActiveHandle {
  listening?: boolean;
  server?: unknown;
  address?: () => Listening | null;
}

type Endpoint = string | { host: string; ip4?: string; ip6?: string; port: number } | null;

/** An entry of the diagnostic report. */
interface ReportedHandle {
  type: string;
  fd?: number;
  localEndpoint?: Endpoint;
  remoteEndpoint?: Endpoint;
}

/** Quick, but without the servers that were `unref`ed. An accepted socket counts, since it may outlast its server's `close()`. */
function activeServers(): Listening[] {
  const main = mainProcess() as { _getActiveHandles?: () => ActiveHandle[] };
  return (main._getActiveHandles?.() ?? []).flatMap((handle) =>
    handle.listening || handle.server ? (attempt(() => handle.address?.()) ?? []) : [],
  );
}

/** Takes about 20 ms. */
function reportedHandles(): ReportedHandle[] {
  const report = mainProcess()!.report as NodeJS.ProcessReport & { excludeNetwork?: boolean };
  const { excludeNetwork } = report;
  // Without this, Node looks up the name of each socket's address.
  report.excludeNetwork = true;
  const handles = attempt(() => (report.getReport() as { libuv: ReportedHandle[] }).libuv);
  if (excludeNetwork === undefined) delete report.excludeNetwork;
  else report.excludeNetwork = excludeNetwork;
  return handles ?? [];
}

const reportedServers = (): Listening[] =>
  reportedHandles().flatMap(({ type, localEndpoint: local, remoteEndpoint }): Listening[] => {
    if (!local || remoteEndpoint || (type !== 'tcp' && type !== 'pipe')) return [];
    return [
      typeof local === 'string'
        ? local
        : { address: local.ip4 ?? local.ip6 ?? local.host, port: local.port },
    ];
  });

/** Bun lists no handles. On Linux, the system tells which listening sockets are this process's. */
function serversInProcFolder(): Listening[] {
  const { readdirSync, readFileSync, readlinkSync } = unspiedNode()!.fs;
  const ownFiles = (attempt(() => readdirSync('/proc/self/fd')) ?? []).map((fd) =>
    attempt(() => readlinkSync(`/proc/self/fd/${fd}`)),
  );
  const ownRows = (table: string, inodeColumn: number): string[][] =>
    (attempt(() => readFileSync(`/proc/self/net/${table}`, 'utf8')) ?? '')
      .split('\n')
      .map((row) => row.trim().split(/\s+/))
      .filter((columns) => ownFiles.includes(`socket:[${columns[inodeColumn]}]`));
  const LISTENS = '0A';
  const ports = [...ownRows('tcp', 9), ...ownRows('tcp6', 9)]
    .filter((columns) => columns[3] === LISTENS)
    .map((columns) => ({ address: '::', port: parseInt(columns[1]!.split(':')[1]!, 16) }));
  return [...ports, ...ownRows('unix', 6).flatMap((columns) => columns[7] ?? [])];
}

function isThisMachine(host: string): boolean {
  const { hostname, networkInterfaces } = unspiedNode()!.os;
  const interfaces = Object.values(attempt(networkInterfaces) ?? {}).flat();
  const names = [hostname(), ...interfaces.map((each) => each!.address)];
  return isLoopback(host) || names.map(normalizeHost).includes(host);
}

/** An abstract socket's name and a pipe of Windows are no paths of files. */
export const absoluteSocketPath = (path: string): string =>
  /^[\0\\]/.test(path) ? path : unspiedNode()!.path.resolve(path);

function reaches({ aliases, port, address: found }: Contact, server: Listening): boolean {
  if (typeof server === 'string') return aliases.includes(absoluteSocketPath(server));
  if (server.port !== port) return false;
  const address = normalizeHost(server.address);
  // `localhost` stands for two addresses, and another process may listen on the other.
  const hosts = found ? [found] : aliases;
  if (address === '0.0.0.0' && found?.includes(':')) return false;
  if (isAnyAddress(address)) return hosts.some((host) => isLoopback(host) || isThisMachine(host));
  return hosts.includes(address) || (isAnyAddress(hosts[0]!) && isLoopback(address));
}

/** The ports that `listen` was called for a moment ago. */
const expectedPorts = new Set<number | undefined>();

/** By destination, the answers for contacts that are only recorded. One that would be stopped is looked up anew. */
const recentAnswers = new Map<string, boolean>();

export const forgetOwnServers = (): void => recentAnswers.clear();

/** Until the returned function is called. */
export function expectOwnServerAt(port: number): () => void {
  expectedPorts.add(port);
  return () => (expectedPorts.delete(port), forgetOwnServers());
}

/** The destinations for which the slow search has found no server. */
const notFoundBefore = new Set<string>();

/** A contact that would be stopped is worth the slow search each time. One that is only recorded is worth it once. */
function isOwnServer(contact: Contact, wouldBeStopped: boolean): boolean {
  if (activeServers().some((server) => reaches(contact, server))) return true;
  const mayBeOwn = contact.port === undefined || contact.aliases.some(isLoopback);
  const isBun = mainProcess()!.versions.bun !== undefined;
  if (!mayBeOwn || (!wouldBeStopped && !isBun && notFoundBefore.has(contact.name))) return false;
  const servers = isBun ? serversInProcFolder() : reportedServers();
  if (servers.some((server) => reaches(contact, server))) return true;
  notFoundBefore.add(contact.name);
  return false;
}

/**
 * Has `contact` count as inside where this process is the server. A socket asks at each write, so the answer is kept.
 * `isAskedAgain` says that it is weighed again when Node connects, by which time a new server listens or has failed to.
 */
export function sparingOwnServers(contact: Contact, isAskedAgain = false): Contact {
  const { name, port, aliases } = contact;
  let isSpared: boolean | undefined;
  contact.isInside = (wouldBeStopped) => {
    if (isAskedAgain && expectedPorts.has(port) && aliases.some(isLoopback)) return true;
    if (wouldBeStopped) return (isSpared ??= isOwnServer(contact, true));
    const key = `${name} ${contact.address ?? ''}`;
    if (!recentAnswers.has(key)) recentAnswers.set(key, isOwnServer(contact, false));
    return recentAnswers.get(key)!;
  };
  return contact;
}

export function contactWithPath(path: string): Contact {
  const name = absoluteSocketPath(path);
  return sparingOwnServers({ kind: 'network', name, aliases: [name] });
}

/** Undefined for the pipe to a child process, whose other end has no path. */
export function pathBehind(fd: number): string | undefined {
  const pipe = reportedHandles().find((handle) => handle.type === 'pipe' && handle.fd === fd);
  return typeof pipe?.remoteEndpoint === 'string' ? pipe.remoteEndpoint : undefined;
}
