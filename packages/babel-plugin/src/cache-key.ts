// babel-jest keys its cache on Babel's options as JSON and never asks a plugin. So the plugin's
// JSON form has to cover every config file that the plugin might go on to read.
import { CONFIG_FILE, fingerprint } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import {
  dirname,
  existsSync,
  join,
  readdirSync,
  readFileSync,
  resolve,
  shippedFile,
} from '@indirections/runtime/for-node';

/** Enough for the projects of a monorepo, such as `packages/group/name`. */
const MOST_LEVELS_DOWN = 3;

function foldersAbove(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAbove(dirname(folder))];
}

function foldersWithConfig(folder: string, levels: number): string[] {
  const entries = attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => {
    if (entry.name === CONFIG_FILE) return [folder];
    const goesOn = levels > 0 && entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name);
    return goesOn ? foldersWithConfig(join(folder, entry.name), levels - 1) : [];
  });
}

let candidates: string[] | undefined;

function findCandidates(): string[] {
  const installedIn = /^(.*?)[\\/]node_modules[\\/]/.exec(shippedFile('.'))?.[1];
  const roots = [...new Set([process.cwd(), resolve(installedIn ?? '.')])];
  const folders = roots.flatMap((root) => [root, ...foldersWithConfig(root, MOST_LEVELS_DOWN)]);
  const above = roots.flatMap(foldersAbove);
  return [...new Set([...folders, ...above])].map((folder) => join(folder, CONFIG_FILE));
}

export function cacheKey(): string {
  candidates ??= findCandidates();
  const read = (file: string): string | false => existsSync(file) && readFileSync(file, 'latin1');
  return fingerprint(candidates, candidates.map(read));
}
