// Runs each request that carries a test's token in the flow of that test.
import type { EventEmitter } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Server } from 'node:net';
import type { Agent } from '../agent';
import { HEADER } from '../messages';
import { agents, runOutsideTests } from './tests';

const EVENTS = new Set<unknown>(['request', 'checkContinue', 'checkExpectation', 'upgrade']);

/** The application never sees it, and so cannot pass it on. */
function takeToken(request: IncomingMessage): string | undefined {
  const { headers, rawHeaders } = request ?? {};
  const token = headers?.[HEADER];
  if (token === undefined || !Array.isArray(rawHeaders)) return undefined;
  // Node makes this from the raw list at its first read, and counts on that list's first length.
  delete request.headersDistinct?.[HEADER];
  delete headers[HEADER];
  for (let at = rawHeaders.length - 2; at >= 0; at -= 2) {
    if (rawHeaders[at]!.toLowerCase() === HEADER) rawHeaders.splice(at, 2);
  }
  return String(token);
}

/** A request's events come from its socket, so a body parser would otherwise go on outside the flow. */
function bindEvents(emitter: EventEmitter, token: string): void {
  const emit = emitter.emit.bind(emitter);
  const value: EventEmitter['emit'] = (...args) => inFlow(agents.get(token), () => emit(...args));
  Object.defineProperty(emitter, 'emit', { value, writable: true, configurable: true });
}

const inFlow = (agent: Agent | undefined, part: () => boolean): boolean =>
  agent ? agent.within(part) : runOutsideTests(part);

/** The servers of http, https and http2 are all of this class. No public hook goes around a request. */
export function followRequests(): void {
  const inherited = Object.getPrototypeOf(Server.prototype) as EventEmitter;
  function emit(this: Server, ...args: Parameters<EventEmitter['emit']>): boolean {
    const [event, request, response] = args as [unknown, IncomingMessage, EventEmitter];
    const token = EVENTS.has(event) ? takeToken(request) : undefined;
    if (agents.size === 0) return inherited.emit.apply(this, args);
    const agent = agents.get(token!);
    if (agent) for (const emitter of [request, response]) bindEvents(emitter, token!);
    return inFlow(agent, () => inherited.emit.apply(this, args));
  }
  Object.defineProperty(Server.prototype, 'emit', {
    value: emit,
    writable: true,
    configurable: true,
  });
}
