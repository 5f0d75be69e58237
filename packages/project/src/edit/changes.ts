// Changes to files, which are planned first and written later.
import { existsSync, join, readFileSync } from '@indirections/runtime/for-node';
import { applyEdits, modify, parse } from 'jsonc-parser';
import type { ScriptCommand, Word } from '../commands';
import type { Journal } from './journal';

/** Why a file cannot be changed safely. */
export class Refusal extends Error {}

export class Changes {
  /** By file. `before` is undefined for a new one. */
  readonly files = new Map<string, { before: string | undefined; after: string }>();
  private readonly words = new Map<string, { word: Word; change: (written: string) => string }[]>();

  read(file: string): string | undefined {
    return (
      this.files.get(file)?.after ?? (existsSync(file) ? readFileSync(file, 'utf8') : undefined)
    );
  }

  /** Its text before any change. */
  original(file: string): string | undefined {
    return this.files.has(file) ? this.files.get(file)!.before : this.read(file);
  }

  /** Gives the files that `plan` changes. Where it throws, it has changed none. */
  together(plan: () => void): string[] {
    const earlier = new Map(this.files);
    try {
      plan();
    } catch (error) {
      this.files.clear();
      for (const [file, change] of earlier) this.files.set(file, change);
      throw error;
    }
    return [...this.files].flatMap(([file, change]) => (earlier.get(file) === change ? [] : file));
  }

  /** `change` gets the text without its BOM, which is kept. */
  edit(file: string, change: (text: string) => string): void {
    const old = this.read(file);
    if (/[\0\ufffd]/.test(old ?? '')) throw new Refusal('it is not in UTF-8');
    const bom = old?.startsWith('\ufeff') ? '\ufeff' : '';
    const after = bom + change(old?.slice(bom.length) ?? '');
    if (after === old) return;
    this.files.set(file, {
      before: this.files.has(file) ? this.files.get(file)!.before : old,
      after,
    });
  }

  /** Sets one value, or with `isInsertion` adds one to a list. Comments and line ends are kept. */
  setJson(file: string, path: (string | number)[], value: unknown, isInsertion = false): void {
    this.edit(file, (old) => {
      const text = old.trim() === '' ? '{}\n' : old;
      const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
      const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length };
      return applyEdits(
        text,
        modify(text, path, value, { formattingOptions, isArrayInsertion: isInsertion }),
      );
    });
  }

  /** Puts `item` first in the list at `path`, where `old` is what stands there: a list, one item or nothing. */
  addToJsonList(file: string, path: string[], old: unknown, item: string): void {
    if (Array.isArray(old)) this.setJson(file, [...path, 0], item, true);
    else this.setJson(file, path, old === undefined ? [item] : [item, old]);
  }

  /** Writes one word of a script anew. Several scripts may lead to it, and it is changed once. */
  editScript(
    { packageFolder }: ScriptCommand,
    word: Word,
    change: (written: string) => string,
  ): void {
    const file = join(packageFolder, 'package.json');
    const { scripts } = parse(this.original(file)!.replace(/^\ufeff/, '')) as {
      scripts: Record<string, string>;
    };
    const key = `${file} ${word.script}`;
    const earlier = this.files.has(file) ? (this.words.get(key) ?? []) : [];
    const edits = [...earlier.filter((each) => each.word.start !== word.start), { word, change }];
    this.words.set(key, edits);
    const text = edits
      .sort((a, b) => b.word.start - a.word.start)
      .reduce(
        (all, { word: { start, end }, change: write }) =>
          all.slice(0, start) + write(all.slice(start, end)) + all.slice(end),
        scripts[word.script]!,
      );
    this.setJson(file, ['scripts', word.script], text);
  }

  write(journal: Pick<Journal, 'write'>): void {
    for (const [file, { after }] of this.files) journal.write(file, after);
  }
}
