import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';

/** Files in the user's project that are there only while a check runs. */
export class Scratch {
  /** Each file, or the outermost folder that was made for it. */
  private readonly made: string[] = [];

  write(file: string, text: string): void {
    const folder = mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx' });
    this.made.push(folder ?? file);
  }

  clear(): void {
    for (const path of this.made.splice(0).reverse())
      rmSync(path, { recursive: true, force: true });
  }
}
