// Runs a throwaway test through a runner's config, to see whether a replacement would work there.
import { spawnSync } from 'node:child_process';
import { delimiter, join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Found } from '../hosts';
import type { CommandLine, Suite } from '../hosts/host';
import { binOf } from '../hosts/shared';
import { foldersUpFrom, type Project } from '../project/project';
import { placeProbe } from './placing';
import { MARK, resultsIn, sourceText, testText, type Probe } from './probe';
import { Scratch } from './scratch';

export interface Diagnosis {
  runner: string;
  config: string;
  project?: string;
  /** Null where it could not be found out. */
  guards: boolean | null;
  contexts: boolean | null;
  /** The folder that its ids start at. */
  root?: string;
  problem?: string;
  /** What to add to the config. */
  cure?: string[];
  /** The runner or this package is not installed, so nothing was run. */
  skipped?: true;
}

type Findings = Omit<Diagnosis, 'runner' | 'config' | 'cure'>;

const MOST_MILLISECONDS = 300_000;
const MOST_LINES = 25;

class RunFailure extends Error {}

/** Nothing of a test run that started this command may pass for the project's own. */
function environmentOf({ config: { folder, command } }: Found): NodeJS.ProcessEnv {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(?:JEST_|VITEST|NODE_TEST_)/.test(name),
  );
  const bins = foldersUpFrom(folder).map((above) => join(above, 'node_modules', '.bin'));
  const fromScript = Object.entries(command?.env ?? {}).map(([name, value]) => [
    name,
    value.replace(/\$\{?(\w+)\}?/g, (_, other: string) => process.env[other] ?? ''),
  ]);
  const path = [...bins, process.env.PATH].join(delimiter);
  return Object.fromEntries([
    ...own,
    ['PATH', path],
    ['NO_COLOR', '1'],
    ...fromScript,
  ]) as NodeJS.ProcessEnv;
}

function run(
  found: Found,
  { program, args }: CommandLine,
  more: string[],
): { stdout: string; output: string; isDone: boolean } {
  const { stdout, stderr, status, error, signal } = spawnSync(program, [...args, ...more], {
    cwd: found.config.folder,
    env: environmentOf(found),
    encoding: 'utf8',
    timeout: MOST_MILLISECONDS,
    maxBuffer: 1 << 28,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  if (signal === 'SIGINT') throw new RunFailure('It was interrupted.');
  const output = stripVTControlCharacters(
    `${stderr ?? ''}\n${stdout ?? ''}\n${error?.message ?? ''}`,
  );
  return { stdout: stdout ?? '', output, isDone: status === 0 };
}

const didNotRun = (output: string, project?: string): Findings => ({
  project,
  guards: null,
  contexts: null,
  problem: `The test did not run:\n${output
    .split('\n')
    .filter((line) => line.trim())
    .slice(0, MOST_LINES)
    .join('\n')}`,
});

function findingsOf(
  place: Project,
  { name: project }: Suite,
  probe: Probe | undefined,
  output: string,
): Findings {
  if (!probe)
    return didNotRun('No file could be named so that the runner takes it for a test.', project);
  const results = resultsIn(output, probe);
  if (results.length === 0) return didNotRun(output, project);
  const guards = results.every((result) => result.guards);
  if (!guards) {
    const error = results.find((result) => result.error)?.error ?? 'The replacement had no effect.';
    return {
      project,
      guards,
      contexts: null,
      problem: error.replace(/ (?:Run|To see why, run) `npx indirections doctor`.*/, ''),
    };
  }
  const contexts = results.every((result) => result.contexts);
  const levels = results[0]!.id!.replace(/:inner$/, '').split('/');
  const root = place.show(join(probe.source, ...levels.map(() => '..')));
  return {
    project,
    guards,
    contexts,
    root,
    problem: contexts ? undefined : 'A replacement outlives its test.',
  };
}

function tryOut(project: Project, found: Found, invocation: CommandLine): Findings[] {
  const { host, config } = found;
  const ask = (...args: string[]): string => {
    const { stdout, output, isDone } = run(found, invocation, args);
    if (!isDone) throw new RunFailure(output);
    return stdout;
  };
  const scratch = new Scratch();
  try {
    const suites = host.suites?.(ask, config) ?? [{ folder: config.folder }];
    const probes = suites.map((suite) => placeProbe(project, host, suite));
    const placed = probes.filter((probe) => probe !== undefined);
    for (const probe of placed) {
      scratch.write(probe.source, sourceText(probe));
      scratch.write(probe.test, testText(probe));
    }
    const files = placed.map(({ test }) => test);
    const output = files.length > 0 ? run(found, invocation, host.only(files, MARK)).output : '';
    return suites.map((suite, index) => findingsOf(project, suite, probes[index], output));
  } catch (error) {
    if (error instanceof RunFailure || error instanceof SyntaxError)
      return [didNotRun(error.message)];
    throw error;
  } finally {
    scratch.clear();
  }
}

export const isWell = ({ guards, contexts }: Diagnosis): boolean =>
  guards === true && contexts === true;

export function examine(project: Project, found: Found): Diagnosis[] {
  const { host, config } = found;
  const subject = { runner: host.name, config: project.show(config.file) };
  const invocation = host.invocation(config);
  if (!invocation || binOf('indirections', config.folder) === undefined) {
    const problem = `${invocation ? 'indirections' : host.name} is not installed here. Install it, then run \`npx indirections doctor\`.`;
    return [{ ...subject, guards: null, contexts: null, problem, skipped: true }];
  }
  return tryOut(project, found, invocation).map((findings) => ({
    ...subject,
    ...findings,
    cure:
      findings.guards === false || findings.contexts === false
        ? host.advice(project, config)
        : undefined,
  }));
}
