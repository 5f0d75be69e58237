// A module-level variable has an id where its value turns out to be a function or a component.
import { Rank, type Aim, type LoadedModule } from '../calls/model';
import { knownOrigin } from '../externals/origins';
import { externalSite, observeRoutes } from '../externals/route';
import { bindingName, functionsOf, latestModule, siteOf } from '../modules';
import { IndirectionsError } from '../support/errors';
import { preview, quote } from '../support/preview';
import { attempt, isFunction } from '../support/reflect';
import { aimAtComponent, aimAtFunction, aimAtGuarded, guardOf, originOfVariable } from './by-value';

/** An import is no variable of its module, and is named where it is declared. */
export const variableIndex = (module: LoadedModule, name: string): number =>
  module.bindings.findIndex((row) => bindingName(row) === name && !(row.from && row.fixed));

function valueOf(module: LoadedModule, name: string): unknown {
  const index = variableIndex(module, name);
  return index < 0 ? undefined : attempt(() => module.read(index));
}

/** What the variable holds, unless the guard with its name sees to that. */
function aimAtHeld(module: LoadedModule, name: string): Aim[] {
  const own = functionsOf(module).find((site) => site.name === name);
  const value = valueOf(module, name);
  if (own && (own.wrapped || siteOf(value) === own)) return [];
  if (isFunction(value)) return aimAtFunction(value, {}, originOfVariable(module.path, name));
  const aims = own ? [] : aimAtComponent(value);
  if (aims) return aims;
  throw new IndirectionsError(
    `${quote(`${module.path}:${name}`)} is not a function but ${preview(value)}. For a value, use replaceValue.`,
  );
}

export function aimAtVariable(path: string, name: string): Aim {
  const hasLoaded = (): boolean => latestModule(path)?.isLoaded === true;
  const aim: Aim = {
    rank: Rank.function,
    path,
    variables: (module) => (variableIndex(module, name) < 0 ? [] : aimAtHeld(module, name)),
  };
  // Its module may call it while it loads.
  const watch: Aim['watch'] = (found) => {
    const stop = observeRoutes((callee) => {
      const module = latestModule(path);
      if (hasLoaded()) stop();
      else if (module && !guardOf(callee) && valueOf(module, name) === callee) {
        for (const { site } of aimAtHeld(module, name)) if (site) found(site);
      }
    });
    return stop;
  };
  return hasLoaded() ? aim : { ...aim, watch };
}

/** For a fence: the functions that the module had made, and in which no guard of its own stands. */
export function aimAtMadeFunctions(
  module: LoadedModule,
  rank: number,
  isWanted: (name: string) => boolean,
): Aim[] {
  return module.bindings.flatMap((row, index) => {
    const name = bindingName(row);
    const value = row.made && isWanted(name) ? attempt(() => module.read(index)) : undefined;
    const hasGuard = module.sites.some(
      (site) => site.name === name && site.kind !== 'anonymous' && site.kind !== 'object',
    );
    if (!isFunction(value) || hasGuard || siteOf(value)?.once || knownOrigin(value)) return [];
    const site = siteOf(value);
    if (site) return site.unguarded ? [] : [aimAtGuarded(value, site, rank)];
    return [{ rank, site: externalSite(value, originOfVariable(module.path, name)) }];
  });
}
