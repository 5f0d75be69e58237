// Module-level names: reading them, and holding them at another value.
import type { LoadedModule } from '../calls/model';
import {
  bindingName,
  functionsOf,
  latestModule,
  latestModules,
  loadedModules,
  siteOf,
} from '../calls/loads';
import { routeCallsOf } from '../externals/route';
import { IndirectionsError } from '../support/errors';
import { suggestNearest } from '../support/nearest';
import { quote } from '../support/preview';
import { attempt, isFunction } from '../support/reflect';
import { cellsOf, type Cell } from '../targets/cells';
import { parseId, verifyWhenLoaded } from '../targets/ids';
import { neverLoadedError } from '../targets/explain';
import type { ValueId, ValueOf } from '../targets/types';

interface Held {
  path: string;
  name: string;
  /** The newest is in force. */
  layers: { value: unknown; standIn?: unknown }[];
  /** For each load of the module: what it held, and the cells that were set. */
  originals: Map<LoadedModule, { value: unknown; cells: Cell[] }>;
}

const heldById = new Map<string, Held>();

const indexOf = (module: LoadedModule, name: string): number =>
  module.bindings.findIndex((binding) => bindingName(binding) === name);

function noBindingError(id: string, module: LoadedModule): IndirectionsError {
  const ids = module.bindings.map((row) => `${module.path}:${bindingName(row)}`);
  return new IndirectionsError(
    `${quote(id)} names nothing that its module declares at the top level.${suggestNearest(id, ids)} ` +
      'For an import, name the module that declares it.',
  );
}

/** Where a framework has split the file: the latest of its parts that has the variable. */
const partWith = (path: string, name: string): LoadedModule | undefined =>
  loadedModules(path).findLast((module) => module.isPart && indexOf(module, name) >= 0);

/** A module-level function, class or variable of a loaded module, exported or not. */
export function reveal<Key extends ValueId>(id: Key): ValueOf<Key>;
export function reveal(id: string): unknown {
  const { path, name } = parseId(id);
  const module = partWith(path, name) ?? latestModule(path);
  if (!module) throw neverLoadedError(id, path);
  const index = indexOf(module, name);
  if (index >= 0) return module.read(index);
  const member = functionsOf(module).find((site) => site.name === name)?.value;
  if (member) return member;
  throw noBindingError(id, module);
}

function assign(held: Held, module: LoadedModule): void {
  const index = indexOf(module, held.name);
  if (index < 0 || module.bindings[index]!.fixed) return;
  const original = held.originals.get(module) ?? { value: module.read(index), cells: [] };
  held.originals.set(module, original);
  const layer = held.layers.at(-1)!;
  // The compiler leaves the route out of a call of the file's own function.
  const isCalledUnrouted = module.sites.some(({ name }) => name === held.name);
  for (const cell of cellsOf(module, index)) {
    cell.set(
      isCalledUnrouted && cell.module === module ? (layer.standIn ?? layer.value) : layer.value,
    );
    const isKnown = original.cells.some(
      (each) => each.module === cell.module && each.name === cell.name,
    );
    if (!isKnown) original.cells.push(cell);
  }
}

/** For a module that has just run its last line. It may have copied another's value meanwhile. */
export function applyHeldBindings(module: LoadedModule): void {
  const hasCopies = heldById.size > 0 && module.bindings.some(({ copyOf }) => copyOf);
  for (const held of heldById.values()) {
    if (held.path === module.path) assign(held, module);
    else if (hasCopies) for (const exporter of held.originals.keys()) assign(held, exporter);
  }
}

/** For a load that goes dormant. It gets the held values again when it wakes. */
export function releaseHeldBindings(module: LoadedModule): void {
  for (const { originals } of heldById.values()) {
    for (const [exporter, original] of originals) {
      const isReleased = (cell: Cell): boolean => exporter === module || cell.module === module;
      for (const cell of original.cells.filter(isReleased)) cell.set(original.value);
      original.cells = original.cells.filter((cell) => !isReleased(cell));
    }
    originals.delete(module);
  }
}

/** Holds a binding at `value` until the returned function is called. */
export function holdBinding(id: string, value: unknown): () => void {
  const { path, name } = parseId(id);
  verifyWhenLoaded(id, path, (module) => {
    const binding = module.bindings[indexOf(module, name)];
    if (!binding && module.isPart) return noBindingError(id, module);
    if (!binding) throw noBindingError(id, module);
    if (binding.fixed) throw new IndirectionsError(`${quote(id)} cannot be set: ${binding.fixed}.`);
    return undefined;
  });
  const key = `${path}:${name}`;
  const held: Held = heldById.get(key) ?? { path, name, layers: [], originals: new Map() };
  const layer: Held['layers'][number] = { value };
  held.layers.push(layer);
  heldById.set(key, held);
  const stopFollowing =
    isFunction(value) &&
    !siteOf(value) &&
    routeCallsOf(value, name, (callee) => {
      if (callee === (layer.standIn ?? value)) return;
      layer.standIn = callee;
      for (const module of held.originals.keys()) assign(held, module);
    });
  const release = (): void => {
    if (stopFollowing) stopFollowing();
    const wasInForce = held.layers.at(-1) === layer;
    held.layers = held.layers.filter((other) => other !== layer);
    if (held.layers.length === 0) heldById.delete(key);
    if (!wasInForce) return;
    const beneath = held.layers.at(-1);
    for (const { value: original, cells } of held.originals.values()) {
      for (const cell of cells) cell.set(beneath ? beneath.value : original);
    }
  };
  for (const module of loadedModules(path)) {
    try {
      assign(held, module);
    } catch (error) {
      // A load that failed half-way has bindings that cannot be read.
      if (!(error instanceof IndirectionsError)) continue;
      release();
      throw error;
    }
  }
  return release;
}

/** The id of the variable behind an export, so that its own module sees a change too. */
export function idOfExport(namespace: object, name: string): string | undefined {
  const value: unknown = Reflect.get(namespace, name);
  const [only, ...others] = latestModules().flatMap((module) =>
    module.bindings
      .filter(
        ({ exported }, index) =>
          exported === name &&
          Object.is(
            attempt(() => module.read(index)),
            value,
          ),
      )
      .map((binding) => `${module.path}:${bindingName(binding)}`),
  );
  if (others.length > 0) {
    throw new IndirectionsError(
      `Several modules export ${quote(name)} with this value. Pass an id, such as ${quote(only!)}.`,
    );
  }
  return only;
}
