// `everywhere` for a function without a guard that a module's variable holds, such as a bound one.
import { bindingName, loadedModules } from '../calls/loads';
import type { LoadedModule, Site } from '../calls/model';
import { rememberPatch, unpatched } from '../externals/patch';
import { standIn } from '../externals/stand-in';
import type { AnyFunction } from '../protocol/hub';
import { IndirectionsError } from '../support/errors';
import { quote } from '../support/preview';
import { attempt, isFunction } from '../support/reflect';
import { cellsOf } from './cells';

interface Variable {
  module: LoadedModule;
  index: number;
}

/** Other than as an import, which follows its exporter. */
export const variablesHolding = (fn: AnyFunction): Variable[] =>
  loadedModules().flatMap((module) =>
    module.bindings.flatMap(({ from, copyOf }, index) => {
      const value = from || copyOf ? undefined : attempt(() => module.read(index));
      return isFunction(value) && unpatched(value) === fn ? { module, index } : [];
    }),
  );

function assign({ module, index }: Variable, value: AnyFunction): void {
  const row = module.bindings[index]!;
  if (row.fixed) {
    const id = quote(`${module.path}:${bindingName(row)}`);
    throw new IndirectionsError(
      `${id} cannot be patched everywhere: ${row.fixed}. Leave \`everywhere\` out, to catch the calls of instrumented code.`,
    );
  }
  for (const cell of cellsOf(module, index)) cell.set(value);
}

/** For each function: its stand-in, and how many rules want that in its variables. */
const patches = new WeakMap<AnyFunction, { value: AnyFunction; users: number }>();

/** Puts a stand-in for `site` in each variable that holds `real`, until the returned function is called. */
export function patchVariables(real: AnyFunction, site: Site): () => void {
  const patch = patches.get(real) ?? {
    value: standIn(real, site, { isForEveryone: true }),
    users: 0,
  };
  patches.set(real, patch);
  rememberPatch(patch.value, { sites: [site], real });
  patch.users++;
  function undo(): void {
    if (--patch.users > 0) return;
    for (const variable of variablesHolding(real)) attempt(() => assign(variable, real));
  }
  try {
    for (const variable of variablesHolding(real)) assign(variable, patch.value);
  } catch (error) {
    undo();
    throw error;
  }
  return undo;
}
