import { escapeRegExp, IndirectionsError, preview } from '@indirections/runtime/for-all';
import type { TestInfo } from '@playwright/test';

const LOOPBACK = String.raw`https?://(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?`;

function originOf(url: string): string {
  if (/^https?:/.test(url) && URL.canParse(url)) return new URL(url).origin;
  throw new IndirectionsError(
    `${preview(url)} is no origin. \`appOrigins\` is a list such as ['http://localhost:4000'].`,
  );
}

/** Matches the application's URLs and origins. Where the config names none, that is any on this machine. */
export function urlsOfApp(
  baseURL: string | undefined,
  more: string[],
  { config }: TestInfo,
): RegExp {
  const main = baseURL ?? config.webServer?.url;
  const patterns = [
    main === undefined ? LOOPBACK : escapeRegExp(originOf(main)),
    ...more.map(originOf).map(escapeRegExp),
  ];
  return new RegExp(`^(?:${patterns.join('|')})(?:/|$)`);
}
