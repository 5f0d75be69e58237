import { callSites } from '@indirections/runtime/for-all';
import type { TestFacts, TestFile } from '@indirections/runtime/for-hosts';
import { dirname, fileURLToPath, isAbsolute, shippedFile } from '@indirections/runtime/for-node';
import { FileNames, type HookKind } from '../common/test-names';
import type { Runnable, Suite } from './model';
import { firstTryOf } from './private';

const testsIn = ({ tests, suites }: Suite): Runnable[] => [...tests, ...suites.flatMap(testsIn)];
const blocksIn = ({ suites }: Suite): Suite[] =>
  suites.flatMap((suite) => [suite, ...blocksIn(suite)]);

/** Mocha notes no file for a hook of the root, so the stack has to tell where the running one was written. */
function outermostOwnFile(): string | undefined {
  const own = dirname(shippedFile('mocha.cjs'));
  return callSites(outermostOwnFile, 50)
    .map((frame) => frame.getFileName() ?? '')
    .map((name) => (name.startsWith('file:') ? fileURLToPath(name) : name))
    .findLast((path) => isAbsolute(path) && dirname(path) !== own && !/node_modules/.test(path));
}

/** The test files of one run, which share a tree of suites. */
export class Files {
  private readonly names = new Map<string | undefined, FileNames<Runnable, Suite>>();
  private tests: Runnable[] = [];
  private blocks: Suite[] = [];
  /** Undefined in a hook of the root, until it is needed. */
  current: string | undefined;

  /** Ahead of the run, since `only` takes the others out of the tree. */
  list(root: Suite): void {
    if (this.tests.length === 0) [this.tests, this.blocks] = [testsIn(root), blocksIn(root)];
  }

  private namesIn(path: string | undefined): FileNames<Runnable, Suite> {
    const isIn = ({ file }: Runnable | Suite): boolean => file === path;
    if (!this.names.has(path))
      this.names.set(
        path,
        new FileNames(this.tests.filter(isIn), this.blocks.filter(isIn), (each) =>
          each.fullTitle(),
        ),
      );
    return this.names.get(path)!;
  }

  factsOf(test: Runnable): TestFacts {
    return {
      name: test.fullTitle(),
      uniqueName: () => this.namesIn(test.file).tests.of(firstTryOf(test)),
      wasSkipped: () => test.state !== 'passed',
      hasFailed: () => test.state === 'failed',
    };
  }

  factsOfHook(kind: HookKind, hook: Runnable): TestFacts {
    const uniqueName = (): string => this.namesIn(hook.file).ofHooks(kind, hook.parent);
    return { name: kind, uniqueName, hasFailed: () => hook.state === 'failed' };
  }

  describeCurrent(): TestFile | undefined {
    const path = (this.current ??= outermostOwnFile());
    const mayHaveTest = (name: string): boolean => this.namesIn(path).has(name);
    return path === undefined ? undefined : { path, updates: 'new', mayHaveTest };
  }
}
