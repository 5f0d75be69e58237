import type { Outcome, Project } from './project';

const REGISTER = 'indirections/register';

export function setUpMocha(project: Project): Outcome | undefined {
  const ownFile = project.find('.mocharc', [
    '.cjs',
    '.js',
    '.mjs',
    '.yaml',
    '.yml',
    '.jsonc',
    '.json',
  ]);
  if (!ownFile && !project.uses('mocha')) return undefined;
  const ready = [ownFile, 'package.json'].find(
    (name) => name && project.read(name).includes(REGISTER),
  );
  if (ready) return { ready };
  const file = ownFile ?? 'package.json';
  const option = `import=${REGISTER}`;
  if (/\.jsonc?$/.test(file)) {
    const config = (ownFile ? project.json(file) : project.manifest.mocha) as
      Record<string, unknown> | undefined;
    const options = [config?.['node-option'] ?? [], option].flat();
    if (project.setJson(file, [...(ownFile ? [] : ['mocha']), 'node-option'], options))
      return { changed: file };
  }
  return { manual: `In ${file}, add:`, lines: [`'node-option': ['${option}']`] };
}

export function setUpNodeTest(project: Project): Outcome | undefined {
  const runsTests = /\bnode(?=\s(?:[^&|;]*\s)?--test(?:\s|$))/g;
  const scripts = Object.entries(project.manifest.scripts ?? {}).filter(
    ([, script]) => script.search(runsTests) >= 0,
  );
  if (scripts.length === 0) return undefined;
  const lacking = scripts.filter(([, script]) => !script.includes(REGISTER));
  if (lacking.length === 0) return { ready: 'package.json' };
  const isChanged = lacking.every(([name, script]) =>
    project.setJson(
      'package.json',
      ['scripts', name],
      script.replace(runsTests, `node --import ${REGISTER}`),
    ),
  );
  return isChanged
    ? { changed: 'package.json' }
    : { manual: 'Run your tests with:', lines: [`node --import ${REGISTER} --test`] };
}
