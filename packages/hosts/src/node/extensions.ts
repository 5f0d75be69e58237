// Our entries in `require.extensions`. Tools such as proxyquire and require-dir go by its keys, so a
// program that Node can run by itself sees none of ours. They are listed once we have compiled for it.
import { commonJsLoader, type CommonJsModule } from './private';

const EXTENSIONS = ['.ts', '.tsx', '.cts', '.mts', '.jsx'];

const listed = commonJsLoader?._extensions ?? {};

/** Node's loader for JavaScript passes our hooks, which do the compiling. */
const loadThroughHooks = (module: CommonJsModule, filename: string): void =>
  listed['.js']!(module, filename);

export const isOthersExtension = (extension: string): boolean =>
  listed[extension] !== undefined && listed[extension] !== loadThroughHooks;

export function listOurExtensions(): void {
  for (const extension of EXTENSIONS) listed[extension] ??= loadThroughHooks;
}

/** Runs `find` with our entries listed or not, and then leaves them as they were. */
export function withOurExtensions<Found>(areListed: boolean, find: () => Found): Found {
  const changed = EXTENSIONS.filter(
    (extension) => listed[extension] === (areListed ? undefined : loadThroughHooks),
  );
  const show = (isShown: boolean): void => {
    for (const extension of changed) {
      if (isShown) listed[extension] = loadThroughHooks;
      else delete listed[extension];
    }
  };
  show(areListed);
  try {
    return find();
  } finally {
    show(!areListed);
  }
}
