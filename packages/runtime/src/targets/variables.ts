// A module-level variable has an id where its value turns out to be a function or a component.
import { Rank, type Aim, type LoadedModule } from '../calls/model';
import { knownOrigin } from '../externals/origins';
import { unpatched } from '../externals/patch';
import { externalSite } from '../externals/substitutes';
import { bindingName, functionsOf, guardOf, latestModule, siteOf } from '../calls/loads';
import { observeRoutes } from '../externals/observers';
import { IndirectionsError } from '../support/errors';
import { preview, quote } from '../support/preview';
import { attempt, isFunction } from '../support/reflect';
import { asClosure, asComponent, asFunction } from './classify';
import type { ReplaceOptions, Step, Target } from './model';
import { originOfVariable } from './unguarded';

/** An import is no variable of its module, and is named where it is declared. */
export const variableIndex = (module: LoadedModule, name: string): number =>
  module.bindings.findIndex((row) => bindingName(row) === name && !(row.from && row.fixed));

function valueOf(module: LoadedModule, name: string): unknown {
  const index = variableIndex(module, name);
  return index < 0 ? undefined : attempt(() => module.read(index));
}

/**
 * Whether a wrapper of the project made the variable's function, as in `const region = once(() => …)`.
 * Its id then stands for that function, and not for the one that was wrapped.
 */
export function holdsOwnWrapper(module: LoadedModule, name: string): boolean {
  const value = valueOf(module, name);
  const site = isFunction(value) ? guardOf(value) : undefined;
  return site !== undefined && !site.once && !site.unguarded && site.kind !== 'constructor';
}

/** What the variable holds, unless the guard with its name sees to that. */
function heldBy(module: LoadedModule, name: string, options?: ReplaceOptions): Target[] {
  const own = functionsOf(module).find((site) => site.name === name);
  const value = valueOf(module, name);
  if (own && (own.wrapped ? !holdsOwnWrapper(module, name) : siteOf(value) === own)) return [];
  if (isFunction(value))
    return [{ ...asFunction(value, options), origin: originOfVariable(module.path, name) }];
  if (own) return [];
  const component = asComponent(value);
  if (component) return [component];
  throw new IndirectionsError(
    `${quote(`${module.path}:${name}`)} is not a function but ${preview(value)}. For a value, use replaceValue.`,
  );
}

export function asVariable(path: string, name: string, options: ReplaceOptions): Step[] {
  const hasLoaded = (): boolean => latestModule(path)?.isLoaded === true;
  // Its module may call it while it loads.
  const watch: Aim['watch'] = (found) => {
    const stop = observeRoutes((callee) => {
      const module = latestModule(path);
      if (hasLoaded()) return stop();
      const isHeld = module && valueOf(module, name) === callee && heldBy(module, name).length > 0;
      const real = unpatched(callee);
      if (isHeld && !guardOf(real)?.once) found(externalSite(real, originOfVariable(path, name)));
    });
    return stop;
  };
  // Once it has loaded, a function with a guard is caught there.
  const accepts: Aim['accepts'] = ({ self }) => !hasLoaded() || !guardOf(self!);
  const held: Target = {
    kind: 'variables',
    path,
    find: (module) => (variableIndex(module, name) < 0 ? [] : heldBy(module, name, options)),
  };
  return hasLoaded() ? [held] : [held, { rank: Rank.function, watch, accepts }];
}

/** For a fence: the functions that the module had made, and in which no guard of its own stands. */
export function madeFunctions(
  module: LoadedModule,
  rank: number,
  isWanted: (name: string) => boolean,
): Step[] {
  return module.bindings.flatMap((row, index): Step[] => {
    const name = bindingName(row);
    const value = row.made && isWanted(name) ? attempt(() => module.read(index)) : undefined;
    const hasGuard = module.sites.some(
      (site) => site.name === name && site.kind !== 'anonymous' && site.kind !== 'object',
    );
    if (!isFunction(value) || hasGuard || siteOf(value)?.once || knownOrigin(value)) return [];
    const site = siteOf(value);
    if (site) return site.unguarded ? [] : [{ kind: 'guarded', site, fn: value, rank }];
    const label = originOfVariable(module.path, name);
    return [asClosure(value, label, rank) ?? { rank, site: externalSite(value, label) }];
  });
}
