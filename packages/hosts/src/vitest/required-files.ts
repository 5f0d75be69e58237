// Vitest leaves `require` to Node, so no Vite plugin sees a file that is loaded that way. Without guards
// there, a replacement would reach only the imported copy of a file that is both imported and required.
import { isInMainRealm, withoutSpies } from '@indirections/runtime/for-hosts';
import type { Provided } from './provided';
import type * as Guarding from './guard-required';

type Compile = (this: unknown, source: string, filename: string, ...rest: unknown[]) => unknown;
type NodeModule = typeof import('node:module') & {
  prototype: { _compile?: Compile };
  [SETTINGS]?: Guarding.GuardOptions;
};

/** A worker may run the files of several projects in turn. */
const SETTINGS = Symbol.for('indirections.vitest.settings');

export function guardRequiredFiles(
  { settings, countsWithV8, guardRequiredFile }: Provided,
  loadBuiltin: (name: string) => unknown,
): void {
  const Module = loadBuiltin('node:module') as NodeModule;
  const { _compile: compile } = Module.prototype;
  // The `vm` pools have a `require` of their own.
  if (!compile || !isInMainRealm()) return;
  const isHooked = SETTINGS in Module;
  Object.defineProperty(Module, SETTINGS, {
    value: { settings, countsWithV8 },
    configurable: true,
  });
  if (isHooked) return;
  const load = Module.createRequire(guardRequiredFile);
  const shipped = guardRequiredFile.replace(/[^\\/]*$/, '');
  Module.prototype._compile = function (source, filename, ...rest) {
    const options = Module[SETTINGS]!;
    const { settings: current } = options;
    const mayBeIncluded =
      !filename.includes('node_modules') ||
      `${current.root} ${String(current.include)}`.includes('node_modules');
    const text =
      current.enabled && mayBeIncluded && !filename.startsWith(shipped)
        ? withoutSpies(() =>
            (load(guardRequiredFile) as typeof Guarding).guardRequired(source, filename, options),
          )
        : source;
    return compile.call(this, text, filename, ...rest);
  };
}
