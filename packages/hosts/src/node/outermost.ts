// Under coverage our load hook has to get what other loaders have compiled, and so has to be the last
// one registered. `--import tsx` may come after us, so we register again after each other loader.
import Module from 'node:module';
import { around } from './around';

export function keepOutermost(key: 'register' | 'registerHooks', registerOurs: () => void): void {
  let isOurs = false;
  around(Module, key, (register) => {
    const result = register();
    if (isOurs) return result;
    isOurs = true;
    try {
      registerOurs();
    } finally {
      isOurs = false;
    }
    return result;
  });
  Module.syncBuiltinESMExports();
}
