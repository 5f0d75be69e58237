// The hosts that `init` and `doctor` know.
import type { Host } from '@indirections/project';
import { angular } from './angular/set-up';
import { bun } from './bun/set-up';
import { jest } from './jest/set-up';
import { mocha } from './mocha/set-up';
import { nodeTest } from './node-test/set-up';
import { vitest } from './vitest/set-up';

export const HOSTS: Host[] = [jest, vitest, mocha, nodeTest, bun, angular];

export { testTargetsAround, usesKarma, usesVitest } from './angular/workspace';
