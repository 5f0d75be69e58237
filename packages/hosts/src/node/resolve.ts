/** What a relative import in TypeScript may mean, where Node finds nothing under it. */
export function typeScriptCandidates(specifier: string): string[] {
  if (!/^\.\.?(?:\/|$)/.test(specifier)) return [];
  if (/\.[cm]?jsx?$/.test(specifier)) {
    return [specifier.replace(/js(x?)$/, 'ts$1'), specifier.replace(/\.js$/, '.tsx')];
  }
  return ['', '/index'].flatMap((index) =>
    ['.ts', '.tsx', '.js', '.jsx'].map((extension) => specifier + index + extension),
  );
}
