// Functions that the test names by text.
import { Rank, type Aim, type GuardSite, type LoadedModule } from '../calls/model';
import { hub } from '../support/meeting';
import { bindingName, functionsOf, latestModules, loadedModules } from '../calls/loads';
import { parseSelector, type Selector } from '../support/selectors';
import { IndirectionsError } from '../support/errors';
import { quote } from '../support/preview';
import { expectLater } from './expectations';
import { misspeltError, unguardedError } from './explain';
import { parseId, verifyWhenLoaded } from './ids';
import type { Step, TargetOf } from './model';
import { unmatchedError } from './unloaded';
import { asVariable, holdsOwnWrapper, madeFunctions, variableIndex } from './variables';

export function resolveId({ id, verify, everywhere }: TargetOf<'id'>): Step[] {
  const { path, name } = parseId(id);
  if (path.includes('*') || name.endsWith('*')) {
    throw new IndirectionsError(
      `${quote(id)} is a selector, and a body needs one id. For many functions, use setDefault.`,
    );
  }
  verifyWhenLoaded(id, path, (module) => {
    const site = functionsOf(module).find((candidate) => candidate.name === name);
    if (!site && variableIndex(module, name) >= 0) return undefined;
    if (!site) throw misspeltError(id, module);
    if (site.removed && module.isPart) return unguardedError(site);
    if (site.unguarded) throw unguardedError(site);
    return void verify?.(site);
  });
  const covers = (site: GuardSite): boolean =>
    site.name === name && site.kind !== 'anonymous' && site.module.path === path;
  const accepts: Aim['accepts'] = ({ site }) =>
    !site.wrapped || !holdsOwnWrapper(site.module!, name);
  return [
    { rank: Rank.function, path, covers, accepts },
    ...asVariable(path, name, { everywhere }),
  ];
}

function verifySelector(text: string, selector: Selector): void {
  const metBy = (module: LoadedModule): boolean => {
    if (!selector.matchesPath(module.path)) return false;
    if (selector.name === undefined) return true;
    if (module.bindings.some((row) => row.made && selector.matchesName(bindingName(row))))
      return true;
    const named = functionsOf(module).filter((site) => selector.matchesName(site.name));
    if (named.some((site) => !site.unguarded)) return true;
    if (selector.path !== module.path || (module.isPart && named[0]?.removed)) return false;
    throw named[0] ? unguardedError(named[0]) : misspeltError(text, module);
  };
  const parts = loadedModules().filter(({ isPart }) => isPart);
  if ([...parts, ...latestModules()].some(metBy)) return;
  expectLater({
    id: text,
    metBy,
    unmet: () => unmatchedError(text, selector),
  });
}

export function resolveSelector({ text }: TargetOf<'selector'>): Step[] {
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
  return [
    { rank, covers: (site) => takesIn(site.module) && selector.matchesName(site.name) },
    {
      kind: 'variables',
      find: (module, isSpared) =>
        takesIn(module)
          ? madeFunctions(module, rank, (each) => selector.matchesName(each) && !isSpared(each))
          : [],
    },
  ];
}
