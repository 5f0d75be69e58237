import { exec, execSync } from 'node:child_process';
import * as crypto from 'node:crypto';
import fs, { existsSync as exists } from 'node:fs';
import * as fsNamespace from 'node:fs';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { existsSync as reExported } from './re-export';

const required = require('node:fs');
const { existsSync } = require('fs');
const run = promisify(exec);
const boundNow = Date.now.bind(Date);

class Store {
  disk = fs;
  has(file: string): boolean {
    return this.disk.existsSync(file);
  }
}

export const everyWayToAsk = async (file: string): Promise<boolean[]> => [
  exists(file),
  fs.existsSync(file),
  fs?.['exists' + 'Sync']?.(file),
  fs.existsSync.call(null, file),
  fsNamespace.existsSync(file),
  required.existsSync(file),
  existsSync(file),
  require('node:fs').existsSync(file),
  (await import('node:fs')).existsSync(file),
  reExported(file),
  new Store().has(file),
];
export const readBothWays = (file: string) =>
  Promise.all([readFile(file, 'utf8'), fs.promises.readFile(file, 'utf8')]);
export const branch = (): string => String(execSync('git branch --show-current'));
export const echo = () => run('echo real');
export const id = (): string => crypto.randomUUID();
export const roll = (random = Math.random): number[] => [Math.random(), random()];
export const times = (): number[] => [Date.now(), globalThis.Date.now(), boundNow()];
export const today = (): Date => new Date();
export const status = async (url: string): Promise<number> => (await fetch(url)).status;
export const later = (work: () => void): unknown => setTimeout(work, 60_000);
export const quit = (): string => (process.exit(3), process.cwd());
export const tick = (): number => performance.now();
export const existing = (files: string[]): string[] => files.filter(exists);
