// Turbopack runs no loader after its compiler, so Next gets guards and routes at once, under both bundlers.
import type { Dialect, Settings } from '@indirections/core';
import { guardFile, type SourceMap } from '@indirections/swc-plugin/internal';

const NEXT: Dialect = {
  evaluatesImports: /^@stylexjs\/stylex$/,
  readsImports:
    /^(?:@?next\/font\b|next\/dynamic$|styled-components$|styled-jsx\b|@emotion\/|(?:react-)?relay(?:-runtime)?$)/,
  readsExports:
    /^(?:config|dynamic|dynamicParams|fetchCache|maxDuration|preferredRegion|revalidate|runtime|prefetch|instant|(?:experimental|unstable)_\w+)$/,
  cachesFunctionsWith: /^use cache\b/,
  movesFunctionsWith: /^use (?:server|cache)\b/,
};

/** Next takes these out of a page, with all that only they use. Guards would keep that in the browser's code. */
const FETCHES_DATA = /\bexport\b[^;()]*\bget(?:ServerSideProps|StaticProps|StaticPaths)\b/;

export function guardForNext(
  source: string,
  file: string,
  settings: Settings,
  side: 'server' | 'browser',
): { code: string; map: SourceMap } | undefined {
  if (side === 'browser' && FETCHES_DATA.test(source)) return undefined;
  return guardFile(source, file, settings, { dialect: NEXT });
}
