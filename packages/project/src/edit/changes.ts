// Changes to files, which are made all together or not at all.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { applyEdits, modify } from 'jsonc-parser';

/** Why a file cannot be changed safely. */
export class Refusal extends Error {}

export class Changes {
  /** By file. `before` is undefined for a new one. */
  readonly files = new Map<string, { before: string | undefined; after: string }>();

  read(file: string): string | undefined {
    return (
      this.files.get(file)?.after ?? (existsSync(file) ? readFileSync(file, 'utf8') : undefined)
    );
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

  write(): void {
    try {
      for (const [file, { after }] of this.files) writeFileSync(file, after);
    } catch (error) {
      this.takeBack();
      throw error;
    }
  }

  takeBack(): void {
    for (const [file, { before, after }] of this.files) {
      if (!existsSync(file) || readFileSync(file, 'utf8') !== after) continue;
      if (before === undefined) rmSync(file);
      else writeFileSync(file, before);
    }
  }
}
