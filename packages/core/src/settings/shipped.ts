// The installed package, as seen from its `dist` folder.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export const shippedFile = (name: string): string => fileURLToPath(new URL(name, import.meta.url));

/** In place of an import, for a dependency or a file of ours that most processes never need. */
export const loadLater = <Loaded>(name: string): Loaded =>
  createRequire(import.meta.url)(name) as Loaded;
