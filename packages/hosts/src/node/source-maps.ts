// Guards move columns, so stack traces need source maps. Node reads each file's map as it loads,
// and a package's is of no use to us.
import Module from 'node:module';
import { includedPackages } from '@indirections/core';
import { isForeign, settings } from './compile';

const { setSourceMapsSupport } = Module as {
  setSourceMapsSupport?: (on: boolean, options: object) => void;
};

let hidesMaps = false;

export function enableSourceMaps(): void {
  if (process.sourceMapsEnabled) return;
  const nodeModules = includedPackages(settings).length > 0;
  if (setSourceMapsSupport) return setSourceMapsSupport(true, { nodeModules, generatedCode: true });
  process.setSourceMapsEnabled(true);
  // Coverage and a debugger read maps of their own accord.
  const { NODE_OPTIONS, NODE_V8_COVERAGE } = process.env;
  hidesMaps =
    !NODE_V8_COVERAGE &&
    !/--inspect|source-maps|js-debug/.test([process.execArgv, NODE_OPTIONS].join());
}

/** For a Node that cannot be told to pass packages over. */
export function withoutForeignMap(source: string, filename: string): string {
  const at = hidesMaps && isForeign(filename) ? source.lastIndexOf('\n//# sourceMappingURL=') : -1;
  const isLastLine = at >= 0 && !source.trimEnd().includes('\n', at + 1);
  return isLastLine && !/[`]|\*\//.test(source.slice(at)) ? source.slice(0, at) : source;
}
