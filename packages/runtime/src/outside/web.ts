// Catches the network calls of a browser, and those of Bun's `fetch` and `WebSocket`. None of them uses `net.Socket`.
import type { AnyFunction } from '../protocol/hub';
import { hub } from '../support/meeting';
import { apply, attempt, isFunction, isMock, isObject } from '../support/reflect';
import { meet } from './contacts';
import { hookConstructor, hookMethod } from './hook';
import { contactWithUnknown, contactWithUrl } from './hosts';
import type { Contact, Undo } from './model';

/** A browser refuses port 1 without connecting: https://fetch.spec.whatwg.org/#port-blocking. So the real object fails in its own way. */
const REFUSED_ADDRESS = 'localhost:1';

interface Page {
  document?: { baseURI: string };
  location?: { href: string };
  navigator?: object;
  XMLHttpRequest?: { prototype: { open: AnyFunction } };
  WebSocket?: { prototype: object };
}

interface OpenWebSocket extends EventTarget {
  url: string;
  readyState: number;
  close(): void;
}

const WEB_SOCKET_IS_OPEN = 1;

const page = globalThis as Page;
const baseUrl = (): string | undefined => page.document?.baseURI ?? page.location?.href;

/** Makes a contact count as inside where the platform has servers of its own. */
type Narrowing = (contact: Contact) => Contact;

function meetUrl(url: unknown, narrow: Narrowing): Error | undefined {
  const contact = contactWithUrl(url, baseUrl());
  const isRunners = contact && hub.runner?.isOwnUrl?.(new URL(String(url), baseUrl()));
  return contact && !isRunners ? meet(narrow(contact)) : undefined;
}

export function fetchThrough(narrow: Narrowing) {
  return (real: AnyFunction, receiver: unknown, args: unknown[]): unknown => {
    const [input] = args;
    const error = meetUrl(isObject(input) && 'url' in input ? input.url : input, narrow);
    return error
      ? Promise.reject(new TypeError(error.message, { cause: error }))
      : apply(real, receiver, args);
  };
}

/** For `WebSocket` and `EventSource`, which connect when they are made. */
const hookConnectingClass = (name: string, protocol: string, narrow: Narrowing): Undo =>
  hookConstructor(page, name, (make, args) => {
    const [url, ...rest] = args;
    if (!meetUrl(url, narrow)) return make(args);
    const refused = make([`${protocol}//${REFUSED_ADDRESS}/`, ...rest]);
    const value = new URL(String(url), baseUrl()).href;
    return Object.defineProperty(refused, 'url', { value, configurable: true });
  });

function* hookWebSockets(narrow: Narrowing): Generator<Undo> {
  yield hookMethod<OpenWebSocket>(page.WebSocket?.prototype, 'send', (real, socket, args) => {
    const isOpen = socket.readyState === WEB_SOCKET_IS_OPEN;
    if (!isOpen || !meetUrl(socket.url, narrow)) return apply(real, socket, args);
    socket.close();
    queueMicrotask(() => socket.dispatchEvent(new Event('error')));
    return undefined;
  });
  yield hookConnectingClass('WebSocket', 'wss:', narrow);
}

/** For each XMLHttpRequest, what its `open` was given. It has no way to ask for that. */
const openedWith = new WeakMap<object, unknown[]>();

function* hookRequests(narrow: Narrowing): Generator<Undo> {
  const prototype = page.XMLHttpRequest?.prototype;
  const open = prototype?.open;
  yield hookMethod<object>(prototype, 'open', (real, request, args) => {
    openedWith.set(request, args);
    return apply(real, request, args);
  });
  yield hookMethod<object>(prototype, 'send', (real, request, args) => {
    const [method = 'GET', url, ...rest] = openedWith.get(request) ?? [];
    const error = openedWith.has(request)
      ? meetUrl(url, narrow)
      : meet(contactWithUnknown('an XMLHttpRequest that was opened before the fence'));
    if (error) apply(open!, request, [method, `https://${REFUSED_ADDRESS}/`, ...rest]);
    return apply(real, request, args);
  });
}

export function* hookWeb(narrow: Narrowing = (contact) => contact): Generator<Undo> {
  // A runner's mock in the place of `fetch` answers by itself.
  const found: unknown = attempt(() => globalThis.fetch);
  if (isFunction(found) && !isMock(found)) yield hookMethod(page, 'fetch', fetchThrough(narrow));
  yield* hookWebSockets(narrow);
  yield* hookRequests(narrow);
  yield hookConnectingClass('EventSource', 'https:', narrow);
  const navigatorPrototype: unknown = page.navigator && Object.getPrototypeOf(page.navigator);
  yield hookMethod(navigatorPrototype, 'sendBeacon', (real, receiver, args) =>
    meetUrl(args[0], narrow) ? false : apply(real, receiver, args),
  );
}
