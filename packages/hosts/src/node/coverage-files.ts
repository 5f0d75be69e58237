// The files that Node writes V8's counts to. Each holds the source maps of its scripts, and in ours
// are the places of our text. So any thread can correct any of them.
import { INSERTIONS_KEY, withoutInsertions } from '@indirections/core';
import type { CountedFunction, Insertions } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { fileURLToPath, join, readdirSync, readFileSync } from '@indirections/runtime/for-node';
import { writeFileSync } from '@indirections/runtime/for-node';
import { splitMap } from '@indirections/swc-plugin/map-comment';

// A test may leave a mock in their place.
const { parse, stringify } = JSON;

interface OurMap {
  mappings: string;
  [INSERTIONS_KEY]?: Insertions;
}

interface CoverageFile {
  result: { url: string; functions: CountedFunction[] }[];
  'source-map-cache'?: Record<string, { lineLengths: number[]; data: OurMap | null }>;
}

/** By path. Node forgets a map when its module is collected, as after it was taken from `require.cache`. */
const requiredTexts = new Map<string, string>();

export function noteGuarded(filename: string, text: string): void {
  requiredTexts.set(filename, text);
}

const rememberedMap = (path: string): OurMap | undefined =>
  splitMap({ code: requiredTexts.get(path) ?? '' }).map;

/** V8 and Node escape different characters in a file's URL, and a script that names itself in a comment may use its path. */
const pathOf = (url: string): string => attempt(() => fileURLToPath(url)) ?? url;

const CORRECTED = 'indirections-corrected';

/** Undefined for a file that is still being written. */
export const readCoverage = (file: string): CoverageFile | undefined =>
  attempt(() => parse(readFileSync(file, 'utf8')) as CoverageFile);

type Maps = NonNullable<CoverageFile['source-map-cache']>;

/** By URL, what Node would have noted of each script that has guards. */
const plainMaps: Maps = {};

function correct(file: string): void {
  const coverage = readCoverage(file);
  if (!coverage || CORRECTED in coverage) return;
  const maps = coverage['source-map-cache'] ?? {};
  const mapsByPath = new Map(Object.entries(maps).map(([url, entry]) => [pathOf(url), entry]));
  for (const script of coverage.result) {
    const path = pathOf(script.url);
    // With a query, one file may have loaded as several scripts.
    const entry = maps[script.url] ?? mapsByPath.get(path);
    const insertions = (entry ? entry.data : rememberedMap(path))?.[INSERTIONS_KEY];
    if (insertions) script.functions = withoutInsertions(script.functions, insertions);
  }
  for (const [url, entry] of Object.entries(maps)) {
    const { [INSERTIONS_KEY]: insertions, ...map } = entry.data ?? {};
    if (!insertions) continue;
    const { lineLengths = [], mappings } = insertions.plain ?? {};
    plainMaps[url] = {
      ...entry,
      lineLengths,
      data: mappings === undefined ? null : { ...map, mappings },
    };
    if (insertions.plain) maps[url] = plainMaps[url];
    else delete maps[url];
  }
  writeFileSync(file, stringify({ ...coverage, [CORRECTED]: true }));
}

/** Those of this process, and where `threadId` is given, of that thread. */
export function coverageFilesIn(folder: string, threadId?: number): string[] {
  const isOwn = new RegExp(`^coverage-${process.pid}-\\d+-${threadId ?? '\\d+'}\\.json$`);
  const names = attempt(() => readdirSync(folder)) ?? [];
  return names.filter((name) => isOwn.test(name)).map((name) => join(folder, name));
}

export const correctCoverageIn = (folder: string, threadId?: number): void =>
  coverageFilesIn(folder, threadId).forEach(correct);

/**
 * Node writes one more file after our last turn, with no counts of the user's code but with our maps.
 * `v8.stopCoverage()` would prevent that, but makes Node print an error. Of several maps for one script,
 * c8 takes the one in the file whose name comes last, so the plain ones go in such a file.
 */
export function outrankLastFile(folder: string, threadId: number): void {
  if (Object.keys(plainMaps).length === 0) return;
  const text = stringify({ result: [], 'source-map-cache': plainMaps });
  writeFileSync(join(folder, `source-maps-${process.pid}-${threadId}.json`), text);
}
