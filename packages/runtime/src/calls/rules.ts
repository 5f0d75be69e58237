import { isInHook, undoAtEnd } from '../contexts/context';
import { doubtPassedOver } from '../contexts/doubts';
import { contextToSetIn } from '../contexts/late-work';
import { loadedModules, rewire } from './loads';
import { needHeadroom } from '../support/headroom';
import { Rank } from './model';
import type { Action, Aim, Armed, GuardSite, LoadedModule, Rule, Site } from './model';

/** Oldest first. */
const liveRules = new Set<Rule>();
let rulesSoFar = 0;

function setArmed(site: Site, armed: readonly Armed[]): void {
  const change = Number(armed.length > 0) - Number(site.armed.length > 0);
  site.armed = armed;
  if (change === 0) return;
  site.toggled?.(change > 0);
  if (!site.module) return;
  site.module.armedSites += change;
  site.module.open[(site as GuardSite).index] = Number(change > 0);
  if (site.module.armedSites === (change > 0 ? 1 : 0)) rewire(site.module);
}

export function arm(rule: Rule, aim: Aim, site: Site): void {
  rule.sites.add(site);
  setArmed(site, [...site.armed, { rule, aim }]);
}

const isAbout = (aim: Aim, module: LoadedModule): boolean =>
  (aim.path ?? module.path) === module.path;

/** An anonymous function is left alone while its module loads, which is what most are there for. */
function armWithin(module: LoadedModule, rule: Rule, aim: Aim, anonymous = false): void {
  for (const site of module.sites) {
    const isItsTurn = aim.isAtClosure
      ? site.closure && !anonymous
      : !site.closure && (site.kind === 'anonymous') === anonymous;
    const isWanted = isItsTurn && !site.unguarded && site.kind !== 'object';
    if (isWanted && aim.covers!(site)) arm(rule, aim, site);
    // Over many files, `removed` would list all that a bundler has shaken out.
    const isWorthNoting = site.removed ? aim.path !== undefined : aim.rank > Rank.everything;
    if (isItsTurn && site.unguarded && isWorthNoting && aim.covers!(site))
      doubtPassedOver(rule.context, site.id, site.unguarded);
  }
}

function armVariables(module: LoadedModule, rule: Rule, aim: Aim): void {
  const isSpared = (name: string): boolean =>
    rule.except.some(({ covers }) =>
      covers?.({ name, id: `${module.path}:${name}`, module } as GuardSite),
    );
  for (const inner of aim.variables?.(module, isSpared) ?? []) {
    if (!inner.site || !rule.sites.has(inner.site)) armAll(rule, inner);
  }
}

function armLoaded(module: LoadedModule, rule: Rule, aim: Aim): void {
  if (aim.covers) armWithin(module, rule, aim, true);
  armVariables(module, rule, aim);
}

function armAll(rule: Rule, aim: Aim): void {
  if (aim.site) return arm(rule, aim, aim.site);
  if (aim.watch) {
    const found = new WeakSet<Site>();
    rule.watches.push(
      aim.watch((site) => found.has(site) || (found.add(site), arm(rule, aim, site))),
    );
  }
  for (const module of aim.covers || aim.variables ? loadedModules(aim.path) : []) {
    if (aim.covers) armWithin(module, rule, aim);
    if (module.isLoaded) armLoaded(module, rule, aim);
  }
}

function forEachAimAt(module: LoadedModule, visit: (rule: Rule, aim: Aim) => void): void {
  for (const rule of liveRules) {
    for (const aim of rule.aims) if (!aim.site && isAbout(aim, module)) visit(rule, aim);
  }
}

/** Applies the rules that were set before `module` began to load. */
export const armGuards = (module: LoadedModule): void =>
  forEachAimAt(module, (rule, aim) => aim.covers && armWithin(module, rule, aim));

/** The same for what can be known only once its last line has run. */
export const armLoadedModule = (module: LoadedModule): void =>
  forEachAimAt(module, (rule, aim) => armLoaded(module, rule, aim));

/** Takes back what those two did, so that no rule keeps `module` alive. */
export function disarmModule(module: LoadedModule): void {
  for (const site of module.armedSites > 0 ? module.sites : []) {
    const kept = site.armed.filter(({ aim }) => aim.site);
    for (const { rule } of site.armed) {
      if (!kept.some((other) => other.rule === rule)) rule.sites.delete(site);
    }
    setArmed(site, kept);
  }
}

export const isLive = (rule: Rule): boolean => liveRules.has(rule);

/** Among rules of its rank, it is now the newest. */
export function renew(rule: Rule): void {
  rule.serial = rulesSoFar++;
}

function removeRule(rule: Rule): void {
  liveRules.delete(rule);
  for (const stop of rule.watches.splice(0)) stop();
  for (const site of rule.sites) {
    setArmed(
      site,
      site.armed.filter((armed) => armed.rule !== rule),
    );
  }
  rule.sites.clear();
}

/** Puts a rule in force until the current context ends, or `restore` is called. */
export function addRule(
  action: Action,
  aims: Aim[],
  {
    except = [],
    recorder,
    context = contextToSetIn(),
  }: Partial<Pick<Rule, 'except' | 'recorder' | 'context'>>,
): { rule: Rule; restore: () => void } {
  needHeadroom();
  const serial = rulesSoFar++;
  const rule: Rule = {
    serial,
    action,
    aims,
    except,
    context,
    isShared: isInHook(context),
    recorder,
    answers: undefined,
    handle: undefined,
    sites: new Set(),
    watches: [],
  };
  const restore = undoAtEnd(context, () => removeRule(rule));
  liveRules.add(rule);
  try {
    for (const aim of aims) armAll(rule, aim);
  } catch (error) {
    restore();
    throw error;
  }
  return { rule, restore };
}
