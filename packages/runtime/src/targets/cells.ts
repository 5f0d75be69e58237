// A module-level variable, and the copies of it that exports and importers hold.
import type { LoadedModule } from '../calls/model';
import { loadedModules } from '../calls/loads';
import { IndirectionsError } from '../support/errors';
import { quote } from '../support/preview';

export interface Cell {
  /** Tells it from the module's other cells. */
  name: string;
  module: LoadedModule;
  set(value: unknown): void;
}

const variable = (module: LoadedModule, index: number): Cell => ({
  name: String(index),
  module,
  set: (value) => module.write(index, value),
});

function exportOf(module: LoadedModule, key: string): Cell {
  const whole = module.bindings.findIndex(({ name }) => name === '');
  if (key === '') return variable(module, whole);
  const set = (value: unknown): void => {
    if (Reflect.set(module.read(whole) as object, key, value)) return;
    throw new IndirectionsError(
      `The export ${quote(key)} of ${quote(module.path)} is read-only, so its importers cannot be reached. Replace a function that reads it.`,
    );
  };
  return { name: `.${key}`, module, set };
}

function leadsTo(from: string, specifier: string, path: string): boolean {
  const steps = from.split('/').slice(0, -1);
  for (const step of specifier.split('/')) {
    if (step === '..') steps.pop();
    else if (step !== '.' && step !== '') steps.push(step);
  }
  const bare = path.replace(/\.\w+$/, '');
  return [path, bare, bare.replace(/\/?index$/, '')].includes(steps.join('/'));
}

export function cellsOf(module: LoadedModule, index: number): Cell[] {
  const { copiedTo = [] } = module.bindings[index]!;
  const importers = copiedTo.length === 0 ? [] : loadedModules().filter(({ isLoaded }) => isLoaded);
  const copies = importers.flatMap((importer) =>
    importer.bindings.flatMap(({ copyOf, fixed }, at) => {
      const isCopy =
        copyOf &&
        !fixed &&
        copiedTo.includes(copyOf[1]) &&
        leadsTo(importer.path, copyOf[0], module.path);
      return isCopy ? variable(importer, at) : [];
    }),
  );
  return [variable(module, index), ...copiedTo.map((key) => exportOf(module, key)), ...copies];
}
