// Compiled modules, kept from one test file to the next. Running a script again makes every function
// and variable anew. What V8 and Node do keep with it is dealt with here:
//
// - The callback for `import()`, which is not told from which realm it is called.
// - In each realm, the strings of a tagged template.
// - Coverage counts, for which runtime.ts turns all this off.
import type { Context, Script as CompiledScript } from 'node:vm';
import { hasVmModules, Script } from '@indirections/runtime/for-node';

/** Evaluated text imports as the script that evaluates it does. */
const MAY_IMPORT = /\bimport\s*[(/]|\beval\b|\bFunction\b(?!\.prototype)|\.constructor[("]/;

/** Without Node's flag for modules, an `import()` fails whichever test file it is from. */
const mayImport = (source: string): boolean => hasVmModules && MAY_IMPORT.test(source);

/** Of source text, in one worker. Compiled, it takes about as much again. */
const MOST_CHARACTERS = 48_000_000;

/** Carries out an `import()` in the test file that is running now. */
export type Importer = (filename: string, specifier: string, attributes: object) => Promise<never>;

interface Kept {
  source: string;
  script: CompiledScript;
  /** The number of the last test file that used it. */
  usedIn: number;
}

export class Scripts {
  private readonly kept = new Map<string, Kept>();
  private characters = 0;
  private testFiles = 0;

  constructor(
    private readonly importer: Importer,
    private readonly mostCharacters = MOST_CHARACTERS,
  ) {}

  startTestFile(): void {
    this.testFiles++;
  }

  private drop(key: string): void {
    this.characters -= this.kept.get(key)?.source.length ?? 0;
    this.kept.delete(key);
  }

  /** What the last two test files used stays, or a project over the bound would never find anything here. */
  private makeRoom(characters: number): boolean {
    const fits = (): boolean => this.characters + characters <= this.mostCharacters;
    for (const [key, { usedIn }] of fits() ? [] : this.kept) {
      if (fits() || usedIn >= this.testFiles - 1) break;
      this.drop(key);
    }
    return fits();
  }

  private compile(
    source: string,
    filename: string,
    parameters: string,
  ): CompiledScript | undefined {
    try {
      // On a line of its own, so that positions are those of the file.
      return new Script(`(function (${parameters}) {\n${source.replace(/^#!/, '//')}\n})`, {
        filename,
        lineOffset: -1,
        importModuleDynamically: (specifier, _, attributes) =>
          this.importer(filename, specifier, attributes),
      });
    } catch {
      return undefined;
    }
  }

  /** The module's function in `context`. Undefined where Jest is to compile it, or to report its error. */
  functionOf(source: string, filename: string, parameters: string, context: Context): unknown {
    const key = `${filename}\n${parameters}`;
    const found = this.kept.get(key);
    const isKept = found?.source === source;
    const isInThisRealm = isKept && found.usedIn === this.testFiles;
    if (isKept ? isInThisRealm && source.includes('`') : mayImport(source)) return undefined;
    this.drop(key);
    if (!this.makeRoom(source.length)) return undefined;
    const script = isKept ? found.script : this.compile(source, filename, parameters);
    if (!script) return undefined;
    this.kept.set(key, { source, script, usedIn: this.testFiles });
    this.characters += source.length;
    return script.runInContext(context);
  }
}
