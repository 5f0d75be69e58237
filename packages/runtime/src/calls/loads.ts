import type { GuardSite, LoadedModule } from './model';
import { hub } from '../support/meeting';
import type {
  AnyFunction,
  BindingRow,
  CompiledModule,
  RegisteredRow,
  Strictness,
} from '../protocol/hub';
import { attempt, isFunction, sourceOf } from '../support/reflect';

const NO_RULES = Object.freeze([]);

/** Each module reset makes another load of a file. Beyond this many, the older ones go dormant. */
const MOST_LOADS = 4;

/** Where a framework has split a file, each of its parts is a load. */
const MOST_PARTS = 24;

/** Oldest first. */
const loadsByPath = new Map<string, LoadedModule[]>();

export const latestModule = (path: string): LoadedModule | undefined =>
  loadsByPath.get(path)?.at(-1);

/** For what all modules have in common, such as the root. */
export const anyModule = (): LoadedModule | undefined => loadsByPath.values().next().value?.[0];

export const latestModules = (): LoadedModule[] =>
  Array.from(loadsByPath.values(), (loads) => loads.at(-1)!);

/** Every load that is not dormant, of one file or of all files. */
export const loadedModules = (path?: string): LoadedModule[] =>
  path === undefined ? [...loadsByPath.values()].flat() : [...(loadsByPath.get(path) ?? [])];

const notClosures = new WeakSet<object>();

function closureRow(fn: AnyFunction): RegisteredRow | undefined {
  if (notClosures.has(fn)) return undefined;
  const row = hub.closures.get(sourceOf(fn));
  if (row) hub.marks.set(fn, row);
  else notClosures.add(fn);
  return row;
}

/** A closure's may be that of a later load. */
function registeredSiteOf(value: unknown): GuardSite | undefined {
  const site = (isFunction(value) ? (hub.marks.get(value) ?? closureRow(value)) : undefined) as
    GuardSite | undefined;
  if (site?.module.isDormant) hub.wake!(site.module);
  return site;
}

/** The row of a function that has an id. */
export function siteOf(value: unknown): GuardSite | undefined {
  const site = registeredSiteOf(value);
  return site?.closure ? undefined : site;
}

/** A top-level callback is not registered, but the guard at the top of its text leads to its row. */
function anonymousSiteOf(fn: AnyFunction): GuardSite | undefined {
  const [, gateName, index] = /\b(_g\d\w{4})\((\d+)\)/.exec(sourceOf(fn)) ?? [];
  const site = latestModules().find((module) => module.gateName === gateName)?.sites[Number(index)];
  return site?.kind === 'anonymous' && site.once ? site : undefined;
}

/** The row of a function that has a guard, with or without an id. */
export function guardOf(fn: AnyFunction): GuardSite | undefined {
  const registered = registeredSiteOf(fn);
  if (registered) return registered;
  const anonymous = anonymousSiteOf(fn);
  // `original` has to call it.
  if (anonymous) anonymous.value ??= fn;
  return anonymous;
}

/** The name that a module-level row has in ids. */
export const bindingName = ({ name }: BindingRow): string => name || 'default';

/** The variable that holds `value`, other than as an import. */
export function variableHolding(
  value: unknown,
): { module: LoadedModule; name: string } | undefined {
  for (const module of latestModules()) {
    const row = module.bindings.find(
      ({ from, copyOf }, index) => !from && !copyOf && attempt(() => module.read(index)) === value,
    );
    if (row) return { module, name: bindingName(row) };
  }
  return undefined;
}

/** The rows that name a function, with or without a guard. */
export const functionsOf = (module: LoadedModule): GuardSite[] =>
  module.sites.filter((site) => site.kind !== 'object' && site.kind !== 'anonymous');

/** The members of a class, private ones and fields included. */
export function membersOf(owner: GuardSite): GuardSite[] {
  return owner.module.sites.filter((site) => site.owner === owner.index);
}

/** Opens a module's gate while it has a rule, and closes it after. */
export function rewire(module: LoadedModule): void {
  if (!module.isDormant) module.wire(module.armedSites > 0 ? module.gate : module);
}

export function prepareModule(compiled: CompiledModule): LoadedModule {
  const module = compiled as LoadedModule;
  if (module.open) return module;
  module.armedSites = 0;
  module.open = new Uint8Array(module.sites.length);
  let index = 0;
  for (const site of module.sites) {
    site.index = index++;
    site.id = `${module.path}:${site.kind === 'anonymous' ? site.name || '(anonymous)' : site.name}`;
    site.module = module;
    site.armed = NO_RULES;
  }
  return module;
}

/** Gives the load that has to make room. That is never the first, which a test file imported. */
export function listModule(module: LoadedModule, isLatest: boolean): LoadedModule | undefined {
  const loads = loadsByPath.get(module.path) ?? [];
  const most = module.isPart || loads.some(({ isPart }) => isPart) ? MOST_PARTS : MOST_LOADS;
  const surplus = loads.length < most ? undefined : loads.splice(1, 1)[0];
  loads.splice(isLatest ? loads.length : -1, 0, module);
  loadsByPath.set(module.path, loads);
  return surplus;
}

/** Under the Babel plugin alone, only the compiled files know the options. */
export const isStrict = (): Strictness =>
  hub.runner?.isStrict?.() ?? latestModules().find(({ strict }) => strict)?.strict ?? false;
