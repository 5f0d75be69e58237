import { findConfigObject, insertItem } from './config-script';
import { SCRIPT_EXTENSIONS, type Outcome, type Project } from './project';

const IMPORT = "import indirections from 'indirections/vite';";
const PLUGINS = 'plugins: [indirections()]';

function withPlugin(source: string, file: string): string | undefined {
  const config = findConfigObject(source, file);
  const list = config?.keys.get('plugins');
  if (!config?.isEsModule || (config.keys.has('plugins') && list === undefined)) return undefined;
  // Vitest's projects do not take the root config's plugins.
  if (/\b(?:projects|workspace)\s*:/.test(source)) return undefined;
  const edited =
    list === undefined
      ? insertItem(source, config.inside, PLUGINS)
      : insertItem(source, list, 'indirections()');
  // A `/// <reference>` counts only at the top of the file.
  const lineEnd = source.includes('\r\n') ? '\r\n' : '\n';
  return edited.replace(/^\ufeff?(?:\/\/.*\r?\n)*/, (head) => head + IMPORT + lineEnd);
}

export function setUpVitest(project: Project): Outcome | undefined {
  const ownFile = project.find('vitest.config', SCRIPT_EXTENSIONS);
  if (!ownFile && !project.uses('vitest')) return undefined;
  const found = ownFile ?? project.find('vite.config', SCRIPT_EXTENSIONS);
  const file = found ?? 'vitest.config.mjs';
  if (found && project.read(file).includes('indirections/vite')) return { ready: file };
  const text = found
    ? withPlugin(project.read(file), file)
    : `${IMPORT}\n\nexport default { ${PLUGINS} };\n`;
  if (text !== undefined && project.write(file, text)) return { changed: file };
  return { manual: `In ${file}, add:`, lines: [IMPORT, `${PLUGINS},`] };
}
