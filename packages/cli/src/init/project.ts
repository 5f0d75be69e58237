import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJsonFile } from '@indirections/core';
import { IndirectionsError } from '@indirections/runtime/errors';
import { quote } from '@indirections/runtime/preview';
import { applyEdits, modify } from 'jsonc-parser';

interface Manifest {
  scripts?: Record<string, string>;
  dependencies?: object;
  devDependencies?: object;
  jest?: unknown;
  mocha?: unknown;
  babel?: unknown;
}

/** What became of one runner. */
export type Outcome = { ready: string } | { changed: string } | { manual: string; lines: string[] };

export class Project {
  readonly manifest: Manifest;

  constructor(private readonly root: string) {
    const manifest = this.json('package.json');
    if (!manifest) {
      throw new IndirectionsError(
        `${quote(root)} has no package.json. Run init in your project's folder.`,
      );
    }
    this.manifest = manifest;
  }

  uses(name: string): boolean {
    const { dependencies, devDependencies, scripts } = this.manifest;
    const isRun = (script: string): boolean => script.split(/[\s&|;]+/).includes(name);
    return (
      name in { ...dependencies, ...devDependencies } || Object.values(scripts ?? {}).some(isRun)
    );
  }

  find(stem: string, extensions: string[]): string | undefined {
    return extensions
      .map((extension) => stem + extension)
      .find((name) => existsSync(join(this.root, name)));
  }

  read(name: string): string {
    return readFileSync(join(this.root, name), 'utf8');
  }

  json(name: string): Record<string, unknown> | undefined {
    return readJsonFile(join(this.root, name)) as Record<string, unknown> | undefined;
  }

  /** False, with nothing written, where the file is in an encoding that writing would damage. */
  write(name: string, text: string): boolean {
    if (/[\0\ufffd]/.test(text)) return false;
    writeFileSync(join(this.root, name), text);
    return true;
  }

  /** Sets one value, and keeps the file's comments, indentation and line ends. */
  setJson(name: string, path: string[], value: unknown): boolean {
    const [, bom, text] = /^(\ufeff?)([^]*)$/.exec(this.read(name)) as string[] as [
      string,
      string,
      string,
    ];
    if (text.includes('\0')) return false;
    const indent = /^[ \t]+/m.exec(text)?.[0] ?? '  ';
    const formattingOptions = { insertSpaces: indent[0] === ' ', tabSize: indent.length };
    return this.write(
      name,
      bom + applyEdits(text, modify(text, path, value, { formattingOptions })),
    );
  }
}

export const SCRIPT_EXTENSIONS = ['.js', '.ts', '.mjs', '.cjs', '.mts', '.cts'];
