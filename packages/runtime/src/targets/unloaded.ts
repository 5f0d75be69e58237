// A fence around code that a test never imported is no mistake, provided that the code would have guards.
import { latestModules } from '../calls/loads';
import { isLeftOut, type Selector } from '../support/selectors';
import { IndirectionsError } from '../support/errors';
import { unspiedNode } from '../support/platform';
import { quote } from '../support/preview';
import { attempt } from '../support/reflect';
import { exclusionOf, WHAT_IS_LEFT_OUT, neverLoadedError } from './explain';

type Fs = typeof import('node:fs');

const SOURCE = /(?<!\.d)\.(?:[cm]?[jt]sx?|vue|svelte)$/;

function* filesAt(fs: Fs, root: string, path: string): Generator<string> {
  const names = attempt(() => fs.readdirSync(`${root}/${path}`));
  if (!names && SOURCE.test(path) && fs.existsSync(`${root}/${path}`)) yield path;
  for (const name of names ?? []) {
    if (name !== 'node_modules' && !name.startsWith('.'))
      yield* filesAt(fs, root, path ? `${path}/${name}` : name);
  }
}

/** For a selector that has matched no loaded file by the end of its context. */
export function unmatchedError(text: string, selector: Selector): Error | undefined {
  const fs = unspiedNode()?.fs;
  const { root, include } = latestModules()[0] ?? {};
  if (!fs || root === undefined || selector.name !== undefined)
    return neverLoadedError(text, selector.path);
  let example: string | undefined;
  for (const path of filesAt(fs, root, selector.path.replace(/\/?[^/]*\*.*$/s, ''))) {
    if (!selector.matchesPath(path)) continue;
    const isMarked = (): boolean =>
      /\/[*/]+\s*indirections-ignore-file/.test(fs.readFileSync(`${root}/${path}`, 'utf8'));
    if (!exclusionOf(path) && !isLeftOut(path, include) && !isMarked()) return undefined;
    example ??= path;
  }
  if (example === undefined) return neverLoadedError(text, selector.path);
  const why = exclusionOf(example) ?? WHAT_IS_LEFT_OUT;
  return new IndirectionsError(
    `${quote(text)} matches only files without guards, such as ${quote(example)}. ${why}`,
  );
}
