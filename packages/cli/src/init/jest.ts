import { findConfigObject, insertItem } from './config-script';
import { SCRIPT_EXTENSIONS, type Outcome, type Project } from './project';

const PRESET = "preset: 'indirections'";
const SET_UP = "setupFilesAfterEnv: ['indirections/jest-setup'],";

/** With any of these, a preset would be overruled or would change how the code is compiled. */
const OWN_BUILD = ['preset', 'transform', 'projects'];

function withBabel(project: Project, babelFile: string, jestFile: string): Outcome {
  const lines = [
    ...(project.read(babelFile).includes('indirections/babel')
      ? []
      : [`${babelFile}:  plugins: ['indirections/babel'],`]),
    ...(project.read(jestFile).includes('indirections/jest-setup')
      ? []
      : [`${jestFile}:  ${SET_UP}`]),
  ];
  return lines.length > 0
    ? { manual: 'Jest compiles with your Babel config. Add:', lines }
    : { ready: babelFile };
}

function addPreset(project: Project, file: string): boolean {
  if (file.endsWith('.json')) {
    const path = file === 'package.json' ? ['jest'] : [];
    const config = (path.length > 0 ? project.manifest.jest : project.json(file)) ?? {};
    const isFree = typeof config === 'object' && !OWN_BUILD.some((key) => key in config);
    return isFree && project.setJson(file, [...path, 'preset'], 'indirections');
  }
  const source = project.read(file);
  const config = findConfigObject(source, file);
  if (!config || OWN_BUILD.some((key) => config.keys.has(key))) return false;
  return project.write(file, insertItem(source, config.inside, PRESET));
}

export function setUpJest(project: Project): Outcome | undefined {
  const ownFile = project.find('jest.config', [...SCRIPT_EXTENSIONS, '.json']);
  if (!ownFile && !project.uses('jest') && !project.manifest.jest) return undefined;
  const file = ownFile ?? 'package.json';
  const text = project.read(file);
  if (
    /^(?!\s*\/\/).*(?:preset['"]?\s*:\s*['"]indirections['"]|['"]indirections\/jest['"])/m.test(
      text,
    )
  )
    return { ready: file };
  const babelFile =
    project.find('babel.config', [...SCRIPT_EXTENSIONS, '.json']) ??
    project.find('.babelrc', ['', '.json', ...SCRIPT_EXTENSIONS]) ??
    (project.manifest.babel ? 'package.json' : undefined);
  const compilesItself = /ts-jest|@swc\/jest/.test(text);
  if (babelFile && !compilesItself) return withBabel(project, babelFile, file);
  const namesConfig = Object.values(project.manifest.scripts ?? {}).some((script) =>
    /jest\b.*\s(?:-c|--config)\b/.test(script),
  );
  if ((ownFile || !namesConfig) && addPreset(project, file)) return { changed: file };
  return {
    manual: `In your Jest config, in place of ts-jest or @swc/jest, add:`,
    lines: [String.raw`transform: { '\\.[cm]?[jt]sx?$': 'indirections/jest' },`, SET_UP],
  };
}
