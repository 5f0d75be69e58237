import type { Changes } from '../edit/changes';
import type { Package, Project } from '../project/project';
import { commandsIn, flagsOf, spelt, type ScriptCommand } from '../project/scripts';
import type { Config, Host } from './host';
import { onNode, storeRoot } from './shared';

const ENTRY = 'indirections/node-test';
const REGISTER = 'indirections/register';

/** The flags of a script that decide how its files load. */
const LOADING =
  /^(?:-[rC]|--(?:require|import|loader|conditions|env-file|tsconfig|experimental-(?!test-coverage).*))$/;

const runsTests = ({ program, args }: ScriptCommand): boolean =>
  /^(?:node|tsx)$/.test(program.text) && args.some(({ text }) => text === '--test');

const loadingFlags = ({ args }: ScriptCommand): string[] =>
  spelt(flagsOf(args).flags.filter(([name]) => LOADING.test(name)));

/** One for each way of loading files that its scripts have. */
function configsOf(each: Package): Config[] {
  const commands = each.commandsOf('node', 'tsx').filter(runsTests);
  const ways = commands.map((command) =>
    [command.program.text, ...loadingFlags(command)].join(' '),
  );
  return commands
    .filter((_, index) => ways.indexOf(ways[index]!) === index)
    .map((command) => ({ file: each.file, folder: each.folder, command }));
}

function withEntry(name: string, script: string): string {
  return commandsIn(name, script)
    .filter(runsTests)
    .reduceRight((text, { program, args }) => {
      if (args.some((word) => word.text.includes(ENTRY))) return text;
      const old = args.find((word) => word.text.endsWith(REGISTER));
      const at = old ? text.lastIndexOf(REGISTER, old.end) : program.end;
      const [added, taken] = old ? [ENTRY, REGISTER.length] : [` --import ${ENTRY}`, 0];
      return text.slice(0, at) + added + text.slice(at + taken);
    }, script);
}

function setUp(project: Project, config: Config, changes: Changes): void {
  const { manifest } = project.packages.find(({ file }) => file === config.file)!;
  for (const [name, script] of Object.entries(manifest.scripts ?? {})) {
    const changed = withEntry(name, script);
    if (changed === script) continue;
    changes.setJson(config.file, ['scripts', name], changed);
    // Ids stay as they are where `register` was in use.
    if (!script.includes(REGISTER)) storeRoot(project, config, changes);
  }
}

export const nodeTest: Host = {
  name: 'node:test',
  testModule: 'node:test',
  find: ({ packages }) => packages.flatMap(configsOf),
  setUp,
  advice: () => [`node --import ${ENTRY} --test`],
  invocation(config) {
    const args = loadingFlags(config.command!);
    return config.command!.program.text === 'tsx'
      ? onNode('tsx', config, args)
      : { program: process.execPath, args };
  },
  only: (files) => ['--test', ...files],
};
