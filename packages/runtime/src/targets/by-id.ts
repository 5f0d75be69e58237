import { Rank, type Aim, type GuardSite, type LoadedModule } from '../calls/model';
import { hub } from '../hub';
import { bindingName, functionsOf, latestModule, latestModules } from '../modules';
import { parseSelector, splitId, type Selector } from '../selectors';
import { IndirectionsError } from '../support/errors';
import { suggestNearest } from '../support/nearest';
import { quote } from '../support/preview';
import { aimAtMadeFunctions, aimAtVariable, variableIndex } from './by-variable';
import { expectLater } from './expectations';
import { exclusionOf, misspeltError, neverLoadedError, unguardedError } from './explain';
import { unmatchedError } from './unloaded';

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

/** `verify` may refuse the site, as soon as it is known. */
export function aimAtId(id: string, verify?: (site: GuardSite) => void): Aim[] {
  const { path, name } = parseId(id);
  if (path.includes('*') || name.endsWith('*')) {
    throw new IndirectionsError(
      `${quote(id)} is a selector, and a body needs one id. For many functions, use setDefault.`,
    );
  }
  verifyWhenLoaded(id, path, (module) => {
    const site = functionsOf(module).find((candidate) => candidate.name === name);
    if (!site && variableIndex(module, name) >= 0) return;
    if (!site) throw misspeltError(id, module);
    if (site.unguarded) throw unguardedError(site);
    verify?.(site);
  });
  const covers = (site: GuardSite): boolean =>
    site.name === name && site.kind !== 'anonymous' && site.module.path === path;
  return [{ rank: Rank.function, path, covers }, aimAtVariable(path, name)];
}

function verifySelector(text: string, selector: Selector): void {
  const metBy = (module: LoadedModule): boolean => {
    if (!selector.matchesPath(module.path)) return false;
    if (selector.name === undefined) return true;
    if (module.bindings.some((row) => row.made && selector.matchesName(bindingName(row))))
      return true;
    const named = functionsOf(module).filter((site) => selector.matchesName(site.name));
    if (named.some((site) => !site.unguarded)) return true;
    if (selector.path !== module.path) return false;
    throw named[0] ? unguardedError(named[0]) : misspeltError(text, module);
  };
  if (latestModules().some(metBy)) return;
  expectLater({
    id: text,
    metBy,
    unmet: () => unmatchedError(text, selector),
  });
}

export function aimAtSelector(text: string): Aim {
  const selector = parseSelector(text);
  verifySelector(text, selector);
  const { path, name } = selector;
  const isId = name !== undefined && !text.includes('*');
  const isEverything = path === '**' && (name === undefined || /^\*+$/.test(name));
  const rank = isId ? Rank.function : isEverything ? Rank.everything : Rank.selector;
  const setUpFiles = isEverything ? (hub.runner?.setUpFiles?.() ?? []) : [];
  const spared = new Set(setUpFiles.map((file) => file.replaceAll('\\', '/').normalize()));
  const takesIn = (module: LoadedModule): boolean =>
    selector.matchesPath(module.path) && !spared.has(`${module.root}/${module.path}`);
  return {
    rank,
    covers: (site) => takesIn(site.module) && selector.matchesName(site.name),
    variables: (module, isSpared) =>
      takesIn(module)
        ? aimAtMadeFunctions(module, rank, (each) => selector.matchesName(each) && !isSpared(each))
        : [],
  };
}
