// Ids start at one folder, whichever root each runner has.
import { CONFIG_FILE, relativeRoot } from '@indirections/core';
import { existsSync, join } from '@indirections/runtime/for-node';
import type { Changes } from './edit/changes';
import type { Project } from './project';

/** `root` as an option, where a runner's own root is not the one that ids start at. */
export const rootOption = (project: Project, from: string): { root?: string } =>
  from === project.root ? {} : { root: relativeRoot(from, project.root) };

/** For a runner that takes no options, and reads them from the config file in its working folder. */
export function storeRoot(project: Project, folder: string, changes: Changes): void {
  const file = join(folder, CONFIG_FILE);
  const { root } = rootOption(project, folder);
  if (root !== undefined && !existsSync(file)) changes.setJson(file, ['root'], root);
}
