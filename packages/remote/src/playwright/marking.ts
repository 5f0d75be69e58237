// Puts a test's token on its requests to the application, and on no others, not even after a redirect.
import type {
  APIRequestContext,
  APIResponse,
  Browser,
  BrowserContext,
  Request,
  Route,
} from '@playwright/test';
import { HEADER } from '../messages';

interface Mark {
  token: string;
  app: RegExp;
  baseURL: string | undefined;
}

type Options = NonNullable<Parameters<APIRequestContext['fetch']>[1]>;
type Fetch = (target: string | Request, options?: Options) => Promise<APIResponse>;

const MOST_REDIRECTS = 20;

/** A worker runs one test at a time, and has one browser. */
let mark: Mark | undefined;
let browser: Browser | undefined;

/** Playwright would carry a header along each redirect, so they are followed here. */
async function fetchMarked(
  fetch: Fetch,
  target: string | Request,
  given: Options = {},
): Promise<APIResponse> {
  const request = typeof target === 'string' ? undefined : target;
  const first = request?.url() ?? (target as string);
  if (
    !mark ||
    !URL.canParse(first, mark.baseURL) ||
    !mark.app.test(new URL(first, mark.baseURL).href)
  )
    return fetch(target, given);
  const { token, app, baseURL } = mark;
  let url = new URL(first, baseURL);
  let options: Options = {
    ...(request && {
      method: request.method(),
      headers: request.headers(),
      data: request.postDataBuffer() ?? undefined,
    }),
    ...given,
  };
  for (let left = given.maxRedirects ?? MOST_REDIRECTS; ; left--) {
    const headers = { ...options.headers, ...(app.test(url.href) && { [HEADER]: token }) };
    const response = await fetch(url.href, { ...options, headers, maxRedirects: 0 });
    const [status, { location }] = [response.status(), response.headers()];
    if (given.maxRedirects === 0 || !location || ![301, 302, 303, 307, 308].includes(status))
      return response;
    if (left === 0) throw new Error('Max redirect count exceeded');
    const next = new URL(location, response.url());
    const method = options.method?.toUpperCase() ?? 'GET';
    const becomesGet =
      status === 303 ? !/^(?:GET|HEAD)$/.test(method) : status < 303 && method === 'POST';
    const isDropped = (name: string): boolean =>
      /^(?:cookie|host)$/i.test(name) ||
      (becomesGet && /^content-/i.test(name)) ||
      (next.origin !== url.origin && /^authorization$/i.test(name));
    options = {
      ...options,
      ...(becomesGet && { method: 'GET', data: undefined, form: undefined, multipart: undefined }),
      params: undefined,
      headers: Object.fromEntries(
        Object.entries(options.headers ?? {}).filter(([name]) => !isDropped(name)),
      ),
    };
    url = next;
  }
}

const watched = new WeakSet<object>();

/** Its other methods call `fetch`. While no test has a token, nothing changes. */
export function watchRequests(context: APIRequestContext): void {
  if (watched.has(context)) return;
  watched.add(context);
  // `route.fetch` goes straight to this private method. Without it, such a request gets the real code.
  const inner = context as {
    _innerFetch?: (options: Options & { url?: string; request?: Request }) => Promise<APIResponse>;
  };
  const send = inner._innerFetch?.bind(context);
  if (send) {
    inner._innerFetch = ({ url, request, ...options } = {}) => {
      const fetch: Fetch = (target, given) =>
        send(
          target === (url ?? request) && given === options
            ? { url, request, ...given }
            : { ...given, url: target as string },
        );
      return url !== undefined && request
        ? send({ url, request, ...options })
        : fetchMarked(fetch, url ?? request!, options);
    };
    return;
  }
  const fetch = context.fetch.bind(context);
  const marked: Fetch = (target, options) => fetchMarked(fetch, target, options);
  Object.assign(context, { fetch: marked });
}

/** Chromium asks about each hop of a redirect, for every page and worker, and beside the test's own routes. */
async function markInChromium(
  chromium: Browser,
  { token, app }: Mark,
): Promise<() => Promise<unknown>> {
  const session = await chromium.newBrowserCDPSession();
  session.on('Fetch.requestPaused', ({ requestId, request }) => {
    const headers = Object.entries({ ...request.headers, [HEADER]: token }).map(
      ([name, value]) => ({ name, value }),
    );
    // The page may have gone meanwhile.
    session
      .send('Fetch.continueRequest', app.test(request.url) ? { requestId, headers } : { requestId })
      .catch(() => {});
  });
  await session.send('Fetch.enable');
  return () => session.detach();
}

async function markByRoute(
  context: BrowserContext,
  { token, app }: Mark,
): Promise<() => Promise<unknown>> {
  const handler = (route: Route): Promise<void> =>
    route.fallback({ headers: { ...route.request().headers(), [HEADER]: token } });
  await context.route(app, handler);
  return () => context.unroute(app, handler);
}

const stops: (() => Promise<unknown>)[] = [];

const isChromium = (given: Browser): boolean => given.browserType().name() === 'chromium';

/** For the worker's browser, once a test has asked for it. A test of an API alone starts none. */
export async function watchBrowser(given: Browser | undefined): Promise<void> {
  browser = given;
  if (given && mark && isChromium(given)) stops.push(await markInChromium(given, mark));
}

export async function watchContext(context: BrowserContext): Promise<void> {
  watchRequests(context.request);
  if (mark && browser && !isChromium(browser)) stops.push(await markByRoute(context, mark));
}

export async function startMarking(given: Mark): Promise<() => Promise<void>> {
  mark = given;
  await watchBrowser(browser);
  for (const context of browser?.contexts() ?? []) await watchContext(context);
  return async () => {
    mark = undefined;
    await Promise.allSettled(stops.splice(0).map((stop) => stop()));
  };
}
