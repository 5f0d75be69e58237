import type { GuardSite, LoadedModule } from './calls/model';
import { hub } from './hub';
import type { AnyFunction, BindingRow, CompiledModule } from './protocol';
import { attempt, isObject, sourceOf } from './support/reflect';

interface Loads {
  latest: LoadedModule;
  /** Those from before a module reset. They live on only while their functions do. */
  earlier: WeakRef<LoadedModule>[];
}

const NO_RULES = Object.freeze([]);
const loadsByPath = new Map<string, Loads>();

export const latestModule = (path: string): LoadedModule | undefined =>
  loadsByPath.get(path)?.latest;

export const latestModules = (): LoadedModule[] =>
  Array.from(loadsByPath.values(), ({ latest }) => latest);

/** Every live load of one file, or of all files. */
export function loadedModules(path?: string): LoadedModule[] {
  const found = path === undefined ? [...loadsByPath.values()] : [loadsByPath.get(path)];
  return found.flatMap((loads) =>
    loads ? [...loads.earlier.flatMap((load) => load.deref() ?? []), loads.latest] : [],
  );
}

/** The row of a function that compiled code has registered. */
export const siteOf = (value: unknown): GuardSite | undefined =>
  isObject(value) ? (hub.marks.get(value) as GuardSite | undefined) : undefined;

/** An anonymous function is not registered, but the guard at the top of its text leads to its row. */
export function anonymousSiteOf(fn: AnyFunction): GuardSite | undefined {
  const [, gateName, index] = /(_gate_\w+)\((\d+)\)/.exec(sourceOf(fn)) ?? [];
  const site = latestModules().find((module) => module.gateName === gateName)?.sites[Number(index)];
  return site?.anonymous && site.once ? site : undefined;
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
  module.sites.filter((site) => site.kind !== 'object' && !site.anonymous);

/** The members of a class, private ones and fields included. */
export function membersOf(owner: GuardSite): GuardSite[] {
  return owner.module.sites.filter((site) => site.owner === owner.index);
}

/** Opens a module's gate while it has a rule, and closes it after. */
export function rewire(module: LoadedModule): void {
  const { open } = module;
  module.wire(module.armedSites > 0 ? (index: number): boolean => open[index] === 1 : module);
}

export function addModule(compiled: CompiledModule): LoadedModule {
  const module = compiled as LoadedModule;
  module.armedSites = 0;
  module.isLoaded = false;
  module.open = new Uint8Array(module.sites.length);
  let index = 0;
  for (const site of module.sites) {
    site.index = index++;
    site.id = `${module.path}:${site.anonymous ? site.name || '(anonymous)' : site.name}`;
    if (site.anonymous) site.spelling = 'thatFunction';
    site.module = module;
    site.armed = NO_RULES;
  }
  const before = loadsByPath.get(module.path);
  const earlier = before
    ? [...before.earlier.filter((load) => load.deref()), new WeakRef(before.latest)]
    : [];
  loadsByPath.set(module.path, { latest: module, earlier });
  return module;
}
