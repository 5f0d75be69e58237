// An id may be given before its module has loaded.
import type { LoadedModule } from '../calls/model';
import { functionsOf, latestModule, latestModules } from '../calls/loads';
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

/** Runs `verify` on the module at `path`: now if it has loaded, else when it does. */
export function verifyWhenLoaded(
  id: string,
  path: string,
  verify: (module: LoadedModule) => void,
): void {
  const module = latestModule(path);
  if (module) return verify(module);
  if (exclusionOf(path)) throw neverLoadedError(id, path);
  expectLater({
    id,
    metBy: (loaded) => loaded.path === path && (verify(loaded), true),
    unmet: () => neverLoadedError(id, path),
  });
}
