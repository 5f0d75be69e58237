// An SDK keeps the `fetch` that it found when its client was made, and no patch reaches that. On Node
// it still sends each request through the global dispatcher, so a stand-in takes that place too.
import { outsideCallers } from '../calls/callers';
import { choose } from '../calls/choose';
import { reportMiss } from '../calls/misses';
import type { Label, Site } from '../calls/model';
import { perform } from '../calls/perform';
import { Carrier } from '../contexts/carrier';
import { undisturbed } from '../support/bookkeeping';
import type { AnyFunction } from '../protocol/hub';
import { overlay, valueLayer } from '../support/overlay';
import { nodeModule } from '../support/platform';
import { printable } from '../support/preview';
import { apply, attempt, isObject } from '../support/reflect';

/** A request, as undici's dispatchers get it. */
interface Dispatched {
  origin: string | URL;
  path: string;
  method: string;
  headers: Record<string, string>;
  body: AsyncIterable<Uint8Array> | null;
  upgrade?: string;
}

/** undici 8 has only the second kind of method, and undici 6 only the first. */
type Handler = Partial<
  Record<
    | 'onConnect'
    | 'onHeaders'
    | 'onData'
    | 'onComplete'
    | 'onError'
    | 'onRequestStart'
    | 'onResponseStart'
    | 'onResponseData'
    | 'onResponseEnd'
    | 'onResponseError',
    AnyFunction
  >
>;

export const FETCH_HINT =
  'An SDK makes its own calls of fetch: replace(fetch, body, { everywhere: true }) catches those.';

const DISPATCHERS = [1, 2].map((version) => Symbol.for(`undici.globalDispatcher.${version}`));

/** True in the flow of a call that a site has seen. Its request must not count a second time. */
const isSeen = new Carrier<boolean>();
let watchers = 0;
const enclose = (dispatch: () => unknown): unknown =>
  watchers > 0 ? isSeen.within(true, dispatch) : dispatch();

export const isGlobalFetch = ({ id }: Label): boolean => id === 'fetch';

function markCallsAt(sites: Site[]): () => void {
  for (const site of sites) site.enclose = enclose;
  if (!isSeen.followsAwaits) return () => {};
  const release = isSeen.hold(false);
  watchers++;
  return () => (watchers--, release());
}

async function argumentsOf({
  origin,
  path,
  method,
  headers,
  body,
}: Dispatched): Promise<[string, RequestInit]> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of body ?? []) chunks.push(chunk);
  const bytes = new Uint8Array(await new Blob(chunks as never[]).arrayBuffer());
  const text = attempt(() =>
    new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes),
  );
  return [new URL(origin).origin + path, { method, headers, ...(body && { body: text ?? bytes }) }];
}

async function respond(
  handler: Handler,
  answer: (signal: AbortSignal) => Promise<unknown>,
): Promise<void> {
  const stop = new AbortController();
  const controller = {
    rawHeaders: [] as Buffer[],
    abort: (why: unknown) => stop.abort(why),
    pause() {},
    resume() {},
  };
  const isOld = handler.onHeaders !== undefined;
  const tell = (old: keyof Handler, current: keyof Handler, ...args: unknown[]): void =>
    void (isOld ? handler[old]?.(...args) : handler[current]?.(controller, ...args));
  stop.signal.onabort = () => tell('onError', 'onResponseError', stop.signal.reason);
  try {
    tell('onConnect', 'onRequestStart', controller.abort);
    const response = (await answer(stop.signal)) as Response;
    if (!isObject(response?.headers))
      throw new TypeError('The body that replaces fetch has to give a Response.');
    // Its body is decoded already.
    const headers = [...response.headers].filter(
      ([name]) => !/^content-(?:encoding|length)$/.test(name),
    );
    controller.rawHeaders = headers.flat().map((text) => Buffer.from(text, 'latin1'));
    const head = isOld ? [controller.rawHeaders, () => {}] : [Object.fromEntries(headers)];
    tell('onHeaders', 'onResponseStart', response.status, ...head, response.statusText);
    for await (const chunk of response.body ?? []) {
      if (stop.signal.aborted) return;
      tell('onData', 'onResponseData', chunk);
    }
    if (!stop.signal.aborted) tell('onComplete', 'onResponseEnd', []);
  } catch (error) {
    stop.abort(error);
  }
}

/** Has the requests of `fetch` itself obey the rules of the first of `sites`, until the returned function is called. */
export function catchEarlierFetches(fetch: AnyFunction, sites: Site[]): () => void {
  const site = sites[0]!;
  // eslint-disable-next-line no-restricted-syntax -- for-node.ts cannot load in a browser, and this runs only in a test that calls us
  const vm = nodeModule('vm') as typeof import('node:vm') | undefined;
  // Jest's tests have a global of their own. Node makes its dispatcher when `Headers` is first read.
  const main = vm?.runInThisContext('globalThis.Headers, globalThis') as
    Record<symbol, object> | undefined;
  const keys = DISPATCHERS.filter((key) => isObject(main?.[key]));

  function standInFor(dispatcher: object): object {
    function dispatch(request: Dispatched, handler: Handler): unknown {
      // Only the handler of `fetch` has these two. A WebSocket goes the same way, with an upgrade.
      const isFetch = 'body' in handler && 'abort' in handler && !request.upgrade;
      const call = { site, self: fetch, receiver: undefined };
      if (!isFetch || isSeen.current || !choose(call))
        return apply(Reflect.get(dispatcher, 'dispatch') as AnyFunction, dispatcher, [
          request,
          handler,
        ]);
      void respond(handler, async (signal) => {
        const args = await argumentsOf(request);
        const real = ([url, init]: unknown[]): unknown =>
          fetch(url, { redirect: 'manual', signal, ...(init as object) });
        const verdict = choose({ ...call, args });
        return enclose(() =>
          verdict ? perform(verdict, { ...call, args, newTarget: undefined, real }) : real(args),
        );
      });
      return true;
    }
    const get = (_: object, key: PropertyKey): unknown => {
      const value: unknown = key === 'dispatch' ? dispatch : Reflect.get(dispatcher, key);
      return typeof value === 'function' && key !== 'constructor' ? value.bind(dispatcher) : value;
    };
    return new Proxy(dispatcher, { get });
  }

  if (keys.length === 0 || !isSeen.followsAwaits) return () => {};
  const undos = [
    markCallsAt(sites),
    ...keys.map((key) => overlay(main!, key, valueLayer(standInFor(main![key]!), false))),
  ];
  return () => undos.forEach((undo) => undo());
}

/** For a rule that only instrumented code obeys: a failing test is told of each request that went past it. */
export function reportRealRequests(site: Site): () => void {
  const channels = nodeModule('diagnostics_channel') as
    typeof import('node:diagnostics_channel') | undefined;
  const channel = channels?.channel('undici:request:create');
  if (!channel) return () => {};
  function note(message: unknown): void {
    if (isSeen.current) return;
    // Without its path, which may hold a secret.
    const origin = printable(String((message as { request: Dispatched }).request.origin));
    reportMiss(
      { site, self: site.real, receiver: undefined },
      `A request to ${origin} went out for real, though fetch is replaced. ${FETCH_HINT}`,
      // A test may well ask its own server.
      { mayBeMeant: outsideCallers(50).find(({ kind }) => kind !== 'node')?.kind === 'test' },
    );
  }
  const listener = (message: unknown): void => undisturbed(() => note(message));
  const release = markCallsAt([site]);
  channel.subscribe(listener);
  return () => (release(), void channel.unsubscribe(listener));
}
