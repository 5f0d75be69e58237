// `node --import indirections/register`
import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { shippedFile } from '@indirections/core';
import { attempt } from '@indirections/runtime/reflect';
import { internals } from '@indirections/runtime/internals';
import { compileForNode, isEsModule, NEEDS_COMPILING } from './compile';
import { typeScriptCandidates } from './resolve';

interface CommonJsModule {
  filename?: string | null;
  _compile: (this: CommonJsModule, source: string, filename: string, ...rest: unknown[]) => unknown;
}

/** The CommonJS loader has no public hooks on Node 20. */
const loader = Module as unknown as {
  prototype: CommonJsModule;
  _extensions: Record<string, (module: CommonJsModule, filename: string) => void>;
  _resolveFilename: (request: string, parent?: CommonJsModule, ...rest: unknown[]) => string;
};

function hookRequire(): void {
  const { _compile: compile } = loader.prototype;
  loader.prototype._compile = function (source, filename, ...rest) {
    // TypeScript has had its guards by now, from the loader below or from another.
    const guarded = NEEDS_COMPILING.test(filename)
      ? source
      : compileForNode(source, filename, false);
    return compile.call(this, guarded, filename, ...rest);
  };

  for (const extension of ['.ts', '.tsx', '.cts', '.mts', '.jsx']) {
    loader._extensions[extension] = (module, filename) => {
      const isModule = isEsModule(filename);
      if (isModule && !(process.features as { require_module?: boolean }).require_module) {
        const message = `${filename} is an ES module, which this Node cannot require. Use import.`;
        throw Object.assign(new Error(message), { code: 'ERR_REQUIRE_ESM' });
      }
      const code = compileForNode(readFileSync(filename, 'utf8'), filename, isModule);
      module._compile(code, filename, isModule ? 'module' : 'commonjs');
    };
  }

  const { _resolveFilename: resolveFilename } = loader;
  loader._resolveFilename = function (request, parent, ...rest) {
    try {
      return resolveFilename.call(this, request, parent, ...rest);
    } catch (error) {
      for (const candidate of NEEDS_COMPILING.test(parent?.filename ?? '')
        ? typeScriptCandidates(request)
        : []) {
        const found = attempt(() => resolveFilename.call(this, candidate, parent, ...rest));
        if (found !== undefined) return found;
      }
      throw error;
    }
  };
}

internals.provideBuiltins(createRequire(import.meta.url));
process.setSourceMapsEnabled(true);
hookRequire();
Module.register(pathToFileURL(shippedFile('register-hooks.mjs')));
