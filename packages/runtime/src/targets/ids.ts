// An id may be given before its module has loaded.
import type { LoadedModule } from '../calls/model';
import { functionsOf, latestModules, loadedModules } from '../calls/loads';
import { splitId } from '../support/selectors';
import { IndirectionsError } from '../support/errors';
import { suggestNearest } from '../support/nearest';
import { quote } from '../support/preview';
import { expectLater } from './expectations';
import { exclusionOf, neverLoadedError } from './explain';

export function parseId(id: string): { path: string; name: string } {
  const { path, name } = splitId(id);
  if (name) return { path, name };
  const ids = latestModules().flatMap((module) => functionsOf(module).map((site) => site.id));
  const namesakes = ids.filter((other) => other.endsWith(`:${id}`));
  throw new IndirectionsError(
    `${quote(id)} is not an id. An id is path:name, as in 'src/cart.ts:total'.` +
      suggestNearest(id, namesakes.length > 0 ? namesakes : ids),
  );
}

/**
 * Runs `verify` on the module at `path`: now if it has loaded, else when it does. Where a framework has
 * split the file, `verify` may return an error, which is thrown only if no other part passes.
 */
export function verifyWhenLoaded(
  id: string,
  path: string,
  verify: (module: LoadedModule) => Error | void,
): void {
  let refusal: Error | void;
  const passes = (module: LoadedModule): boolean => !(refusal = verify(module));
  if (loadedModules(path).reverse().some(passes)) return;
  if (exclusionOf(path)) throw neverLoadedError(id, path);
  expectLater({
    id,
    metBy: (loaded) => loaded.path === path && passes(loaded),
    unmet: () => refusal || neverLoadedError(id, path),
  });
}
