// The spellings of a host, and the contact that a host and a port stand for.
import { attempt } from '../support/reflect';
import type { Contact } from './model';

/** In lower case and ASCII, without brackets or a final dot, and with an IPv6 address in its shortest form. */
export function normalizeHost(host: string): string {
  if (/^[a-z\d.-]*[a-z\d]$/.test(host)) return host;
  const bare = host.replace(/^\[(.*)\]$/, '$1').replace(/\.$/, '');
  const mappedIpv4 = /^::ffff:(\d+\.\d+\.\d+\.\d+)$/i.exec(bare)?.[1];
  if (mappedIpv4) return mappedIpv4;
  if (bare.includes(':'))
    return attempt(() => new URL(`http://[${bare}]`).hostname.slice(1, -1)) ?? bare.toLowerCase();
  const isAscii = !/[^ -~]/.test(bare);
  return (
    (isAscii ? undefined : attempt(() => new URL(`http://${bare}`).hostname)) ?? bare.toLowerCase()
  );
}

const isLocalhostName = (host: string): boolean => /(?:^|\.)localhost$/.test(host);

/** `0.0.0.0` and `::`. A server listens on every address with one, and a client reaches loopback with it. */
export const isAnyAddress = (host: string): boolean => host === '0.0.0.0' || host === '::';

export const isLoopback = (host: string): boolean =>
  isLocalhostName(host) || isAnyAddress(host) || host === '::1' || /^127(?:\.\d+){3}$/.test(host);

function aliasesOf(host: string): string[] {
  if (isLocalhostName(host)) return [host, 'localhost', '127.0.0.1', '::1'];
  return isLoopback(host) ? [host, 'localhost'] : [host];
}

/** `address` is what the name `host` has turned out to stand for. */
export function contactWithHost(host: string, port: number, address?: string): Contact {
  const shown = normalizeHost(host);
  const aliases = aliasesOf(shown);
  if (address !== undefined && address !== shown)
    aliases.push(...aliasesOf(normalizeHost(address)));
  const name = `${shown.includes(':') ? `[${shown}]` : shown}:${port}`;
  return { kind: 'network', name, aliases, port, address: address && normalizeHost(address) };
}

const SECURE_PROTOCOLS = ['https:', 'wss:'];

/** Undefined for a URL that needs no network, such as one of `data:`, and for text that is no URL. */
export function contactWithUrl(url: unknown, base?: string): Contact | undefined {
  const parsed = attempt(() => new URL(String(url), base));
  if (!parsed || !/^(?:http|ws)s?:$/.test(parsed.protocol)) return undefined;
  const usualPort = SECURE_PROTOCOLS.includes(parsed.protocol) ? 443 : 80;
  return contactWithHost(parsed.hostname, parsed.port ? Number(parsed.port) : usualPort);
}

/** For a connection whose other end cannot be seen. `how` names what makes it. */
export const contactWithUnknown = (how: string): Contact => ({
  kind: 'network',
  name: `(${how})`,
  aliases: [],
  mayBeAny: true,
});
