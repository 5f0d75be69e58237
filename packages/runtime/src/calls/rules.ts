import { currentContext, undoAtEnd } from '../contexts/context';
import { loadedModules, rewire } from '../modules';
import type { Action, Aim, Armed, GuardSite, LoadedModule, Rule, Site } from './model';
import type { Recorder } from './recorder';

/** Oldest first. */
const liveRules = new Set<Rule>();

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

function armWithin(module: LoadedModule, rule: Rule, aim: Aim): void {
  for (const site of module.sites) {
    if (!site.unguarded && site.kind !== 'object' && aim.covers!(site)) arm(rule, aim, site);
  }
}

/** Applies the rules that were set before `module` loaded. */
export function armModule(module: LoadedModule): void {
  for (const rule of liveRules) {
    for (const aim of rule.aims) {
      if (!aim.site && (aim.path ?? module.path) === module.path) armWithin(module, rule, aim);
    }
  }
}

function removeRule(rule: Rule): void {
  liveRules.delete(rule);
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
  { except = [], recorder }: { except?: Aim[]; recorder?: Recorder },
): { rule: Rule; restore: () => void } {
  const context = currentContext();
  const rule: Rule = { action, aims, except, context, recorder, sites: new Set() };
  const restore = undoAtEnd(context, () => removeRule(rule));
  liveRules.add(rule);
  try {
    for (const aim of aims) {
      if (aim.site) arm(rule, aim, aim.site);
      else for (const module of loadedModules(aim.path)) armWithin(module, rule, aim);
    }
  } catch (error) {
    restore();
    throw error;
  }
  return { rule, restore };
}
