// Module-level names: reading them, and holding them at another value.
import type { LoadedModule } from '../calls/model';
import { functionsOf, latestModule, latestModules, loadedModules } from '../modules';
import { IndirectionsError } from '../support/errors';
import { suggestNearest } from '../support/nearest';
import { quote } from '../support/preview';
import { attempt } from '../support/reflect';
import { parseId, verifyWhenLoaded } from '../targets/by-id';
import { neverLoadedError } from '../targets/explain';
import type { ValueId, ValueOf } from '../types';

interface Held {
  path: string;
  name: string;
  /** The newest is in force. */
  layers: { value: unknown }[];
  originals: Map<LoadedModule, unknown>;
}

const heldById = new Map<string, Held>();

const indexOf = (module: LoadedModule, name: string): number =>
  module.bindings.findIndex((binding) => binding.name === name);

function noBindingError(id: string, module: LoadedModule): IndirectionsError {
  const ids = module.bindings.map(({ name }) => `${module.path}:${name}`);
  return new IndirectionsError(
    `${quote(id)} names nothing that its module declares at the top level.${suggestNearest(id, ids)} ` +
      'For an import, name the module that declares it.',
  );
}

/** A module-level function, class or variable of a loaded module, exported or not. */
export function reveal<Key extends ValueId>(id: Key): ValueOf<Key>;
export function reveal(id: string): unknown {
  const { path, name } = parseId(id);
  const module = latestModule(path);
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
  if (!held.originals.has(module)) held.originals.set(module, module.read(index));
  module.write(index, held.layers.at(-1)!.value);
}

/** For a module that has just run its last line. */
export function applyHeldBindings(module: LoadedModule): void {
  for (const held of heldById.values()) if (held.path === module.path) assign(held, module);
}

/** Holds a binding at `value` until the returned function is called. */
export function holdBinding(id: string, value: unknown): () => void {
  const { path, name } = parseId(id);
  verifyWhenLoaded(id, path, (module) => {
    const binding = module.bindings[indexOf(module, name)];
    if (!binding) throw noBindingError(id, module);
    if (binding.fixed) throw new IndirectionsError(`${quote(id)} cannot be set: ${binding.fixed}.`);
  });
  const key = `${path}:${name}`;
  const held: Held = heldById.get(key) ?? { path, name, layers: [], originals: new Map() };
  const layer = { value };
  held.layers.push(layer);
  heldById.set(key, held);
  // A load that failed half-way has bindings that cannot be read.
  for (const module of loadedModules(path)) attempt(() => assign(held, module));
  return () => {
    const wasInForce = held.layers.at(-1) === layer;
    held.layers = held.layers.filter((other) => other !== layer);
    if (held.layers.length === 0) heldById.delete(key);
    if (!wasInForce) return;
    const beneath = held.layers.at(-1);
    for (const [module, original] of held.originals) {
      module.write(indexOf(module, name), beneath ? beneath.value : original);
    }
  };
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
      .map((binding) => `${module.path}:${binding.name}`),
  );
  if (others.length > 0) {
    throw new IndirectionsError(
      `Several modules export ${quote(name)} with this value. Pass an id, such as ${quote(only!)}.`,
    );
  }
  return only;
}
