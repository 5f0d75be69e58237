/** The name of a test that `earlier` others of its name come before. */
export const numbered = (name: string, earlier: number): string =>
  earlier > 0 ? `${name} (${earlier + 1})` : name;

export type HookKind = 'beforeAll' | 'afterAll';

const HOOK = /^\((?:before|after)All\) ?/;

/** The name that a block's hooks of one kind are recorded under. */
export const hookName = (kind: HookKind, block: string): string => `(${kind}) ${block}`.trimEnd();

/** The block that `name` is for, where it is that of hooks. */
export const blockIn = (name: string): string | undefined =>
  HOOK.test(name) ? name.replace(HOOK, '') : undefined;

/** Tells a file's tests apart, whichever of them run. They are listed as they were written, ahead of any shuffling. */
class TestNames<Test> {
  private names: Map<Test, string> | undefined;
  private all = new Set<string>();

  constructor(
    private readonly list: Test[],
    private readonly nameOf: (test: Test) => string,
  ) {}

  private read(): Map<Test, string> {
    if (this.names) return this.names;
    this.names = new Map();
    for (const test of this.list) {
      let earlier = 0;
      while (this.all.has(numbered(this.nameOf(test), earlier))) earlier++;
      this.names.set(test, numbered(this.nameOf(test), earlier));
      this.all.add(this.names.get(test)!);
    }
    return this.names;
  }

  of(test: Test): string {
    return this.read().get(test) ?? this.nameOf(test);
  }

  has(name: string): boolean {
    return this.read().size > 0 && this.all.has(name);
  }
}

/** The names of one file's tests and blocks. */
export class FileNames<Test, Block = Test> {
  readonly tests: TestNames<Test>;
  private readonly blocks: TestNames<Block>;

  constructor(tests: Test[], blocks: Block[], nameOf: (each: Test | Block) => string) {
    this.tests = new TestNames(tests, nameOf);
    this.blocks = new TestNames(blocks, nameOf);
  }

  ofHooks(kind: HookKind, block: Block): string {
    return hookName(kind, this.blocks.of(block));
  }

  has(name: string): boolean {
    const block = blockIn(name);
    return this.tests.has(name) || block === '' || (block !== undefined && this.blocks.has(block));
  }
}
