/** The name of a test that `earlier` others of its name come before. */
export const numbered = (name: string, earlier: number): string =>
  earlier > 0 ? `${name} (${earlier + 1})` : name;

/** Tells a file's tests apart, whichever of them run. They are listed only when that is first needed. */
export class TestNames<Test> {
  private names: Map<Test, string> | undefined;
  private all = new Set<string>();

  constructor(
    private readonly list: () => Test[],
    private readonly nameOf: (test: Test) => string,
  ) {}

  private read(): Map<Test, string> {
    if (this.names) return this.names;
    this.names = new Map();
    for (const test of this.list()) {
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
