// Real packages with their own tests, made to run under any runner.
import { readdirSync, rmSync } from 'node:fs';
import { qsProject, zodSources } from '../support/real-suites.mjs';

const ZOD_TESTS = ['string', 'object', 'error', 'to-json-schema'];

/** Fails unless files have loaded with guards, or the run is the one without us. It is a package, so that it is not counted. */
const PROOF = {
  'node_modules/proof/index.js': `const hasGuards = globalThis.__indirections__?.waiting.size > 0;
    if (hasGuards !== Boolean(process.env.EXPECTS_GUARDS)) throw new Error('guards: ' + hasGuards);`,
};

// What zod's tests take from Vitest. Assertions are left out, since only the code that runs counts.
const shim = (runner) => `${runner}
const anything: any = new Proxy(function () {}, { get: (_, key) => (key === 'then' ? undefined : anything), apply: () => anything });
const attempt = async (fn: any) => { try { await fn(); } catch {} };
export const expect: any = new Proxy(function () {}, { get: () => anything, apply: (_, __, [value]) => {
  if (typeof value === 'function') void attempt(value); else value?.catch?.call?.(value, () => {});
  return anything;
} });
export const expectTypeOf = anything, vi = anything, beforeEach = anything, afterEach = anything;
export const describe = (_: string, body: any) => body();
export const test: any = (name: string, body: any) => run(name, () => attempt(body));
export const it = test;
test.each = test.skip = test.for = anything;`;

/** `runner` is text that declares `run`, the function that makes a test. */
export function zodUnder(runner, tools, manifest = {}) {
  const project = zodSources(...tools);
  const tests = ZOD_TESTS.map((name) => [
    `tests/${name}.test.ts`,
    project
      .read(`src/v4/classic/tests/${name}.test.ts`)
      .replace(
        /^import .* from "@seriousme.*/m,
        'const Validator: any = class { validate = async () => ({ valid: true }); };',
      )
      .replace(/from "vitest"/g, 'from "./shim.test-d.js"')
      .replace(/from "zod\/?(.*?)"/g, (_, part) => `from "../src/${part && `${part}/`}index.js"`) +
      '\nimport "proof";',
  ]);
  for (const entry of readdirSync(project.path('src'), { recursive: true }))
    if (/(?:^|[\\/])(?:tests|benchmarks)$/.test(entry))
      rmSync(project.path(`src/${entry}`), { recursive: true, force: true });
  return project.write({
    ...Object.fromEntries(tests),
    ...PROOF,
    'tests/shim.test-d.ts': shim(runner),
    'package.json': { private: true, ...manifest },
    'tsconfig.json': { compilerOptions: { target: 'es2022', isolatedModules: true } },
  });
}

export function qs(tools) {
  const project = qsProject(...tools);
  return project.write({ ...PROOF, 'test/proof.js': "require('../lib'); require('proof');" });
}
