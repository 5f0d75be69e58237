import type { Project } from '../project/project';
import { bun } from './bun';
import type { Config, Host } from './host';
import { jest } from './jest';
import { mocha } from './mocha';
import { nodeTest } from './node-test';
import { vitest } from './vitest';

export interface Found {
  host: Host;
  config: Config;
}

export const findConfigs = (project: Project): Found[] =>
  [jest, vitest, mocha, nodeTest, bun].flatMap((host) =>
    host.find(project).map((config) => ({ host, config })),
  );

export const NO_RUNNER =
  'No test runner was found. Install Jest, Vitest or Mocha, or add a script that runs `node --test` or `bun test`, then try again.';
