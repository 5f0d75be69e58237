// Adds the plugin to a Vite or Vitest config.
import { relativeRoot } from '@indirections/core';
import {
  ConfigScript,
  itemsOf,
  rootOption,
  valuesUnder,
  type Project,
} from '@indirections/project';
import { basename, dirname } from '@indirections/runtime/for-node';
import type { Raw } from '@indirections/swc-plugin/internal';

export const IS_SET_UP = /^(?!\s*(?:\/\/|\*)).*['"]indirections\/vite(?:st)?['"]/m;

export interface Edited {
  file: string;
  /** Whether Vite's root is another folder than the file's, in some run or project. */
  movesRoot: boolean;
  /** From Vitest 5 on, a project that is written in place extends its config unless it says otherwise. */
  extendsByDefault: boolean;
}

/** The items of `test.projects`, or of the list that a workspace file of Vitest 3 exports. */
function projectsIn(script: ConfigScript): Raw[] {
  const lists = [
    ...script.alternatives(script.exported),
    ...valuesUnder(script.parsed.statements, ['projects']),
  ];
  const old = script
    .alternatives(script.exported)
    .flatMap((config) => script.property(script.property(config, 'test'), 'workspace') ?? []);
  // Other tools take a list of that name too, but not of objects with a `test`.
  return [...lists, ...old]
    .flatMap((list) => itemsOf(script.resolve(list)) ?? [])
    .filter((item) =>
      script
        .alternatives(item)
        .some((each) => script.property(each, 'test') ?? script.property(each, 'root')),
    );
}

function pluginCall(project: Project, { file, movesRoot }: Edited, script: ConfigScript): string {
  const { root } = rootOption(project, dirname(file));
  // A relative root would start at Vite's own.
  if (!movesRoot) return root ? `indirections({ root: ${script.quoted(root)} })` : 'indirections()';
  const path = script.quoted(relativeRoot(dirname(file), project.root));
  if (!script.isEsModule)
    return `indirections({ root: require(${script.quoted('node:path')}).join(__dirname, ${path}) })`;
  if (!/\bfileURLToPath\b[^(]*['"](?:node:)?url['"]/.test(script.text.original))
    script.addImport('{ fileURLToPath }', 'node:url');
  return `indirections({ root: fileURLToPath(new URL(${path}, import.meta.url)) })`;
}

export function withPlugin(project: Project, edited: Edited, source: string): string {
  const script = new ConfigScript(source || 'export default {};\n', edited.file);
  // A project takes no plugin from the config around it, unless it extends that.
  const inPlace = projectsIn(script).filter((item) => {
    const base = script.property(item, 'extends');
    return base ? base.type === 'BooleanLiteral' && !base.value : !edited.extendsByDefault;
  });
  const isWorkspace = /^vitest\.(?:workspace|projects)\./.test(basename(edited.file));
  const holders = isWorkspace ? inPlace : [script.exported, ...inPlace];
  for (const object of new Set(holders.flatMap((holder) => script.alternatives(holder)))) {
    script.addImport('indirections', 'indirections/vitest');
    const call = pluginCall(project, edited, script);
    if (!script.isOpen(object) || script.property(object, 'plugins')) {
      script.addToList(object, 'plugins', call, false);
      continue;
    }
    if (!/\bmergeConfig\b/.test(source)) script.addImport('{ mergeConfig }', 'vitest/config');
    if (object === script.exported) script.wrapExport('mergeConfig(', `, { plugins: [${call}] })`);
    else script.wrap(object, 'mergeConfig(', `, { plugins: [${call}] })`);
  }
  return script.text.toString();
}
