// Lets `require` find TypeScript and JSX, but only where Node finds no file.
import { attempt } from '@indirections/runtime/for-all';
import { withoutSpies } from '@indirections/runtime/for-node';
import { noteRequire } from './compile';
import { withOurExtensions } from './extensions';
import { NEEDS_COMPILING } from './formats';
import { hasOtherLoader } from './other-loaders';
import type { CommonJsLoader } from './private';
import { typeScriptCandidates } from './resolve';

export function hookResolving(loader: CommonJsLoader): void {
  const { _resolveFilename: resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    const from = parent?.filename ?? '';
    const resolve = (name: string): string =>
      noteRequire(from, resolveFilename.call(this, name, parent, ...rest));
    try {
      // Node would try `config.ts` ahead of `config/index.js`.
      return withOurExtensions(false, () => resolve(request));
    } catch (error) {
      const isOurs = NEEDS_COMPILING.test(from) && !hasOtherLoader(from);
      for (const name of [request, ...(isOurs ? typeScriptCandidates(request) : [])]) {
        const found = attempt(() =>
          withoutSpies(() => withOurExtensions(true, () => resolve(name))),
        );
        if (found !== undefined) return found;
      }
      throw error;
    }
  };
}
