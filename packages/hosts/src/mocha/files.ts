import type { TestFacts, TestFile } from '@indirections/runtime/for-runners';
import { TestNames } from '../test-names';
import type { Runnable as Test, Suite } from './model';
import { hasOnly } from './private';

const testsIn = ({ tests, suites }: Suite): Test[] => [...tests, ...suites.flatMap(testsIn)];

/** The test files of one run, which share a tree of suites. */
export class Files {
  private readonly names = new Map<string | undefined, TestNames<Test>>();
  current: string | undefined;

  constructor(private readonly root: Suite) {}

  private namesIn(path: string | undefined): TestNames<Test> {
    const list = (): Test[] => testsIn(this.root).filter(({ file }) => file === path);
    if (!this.names.has(path))
      this.names.set(path, new TestNames(list, (test) => test.fullTitle()));
    return this.names.get(path)!;
  }

  factsOf(test: Test): TestFacts {
    return {
      name: test.fullTitle(),
      uniqueName: () => this.namesIn(test.file).of(test),
      wasSkipped: () => test.state !== 'passed',
    };
  }

  describeCurrent(): TestFile | undefined {
    const path = this.current;
    // `only` takes the other tests out of the tree.
    const mayHaveTest = (name: string): boolean =>
      hasOnly(this.root) || this.namesIn(path).has(name);
    return path === undefined ? undefined : { path, updates: 'new', mayHaveTest };
  }
}
