import { compareSpiedCalls, SPIED_RUNS } from './node-spies.cjs';

test.each(SPIED_RUNS)("spies on Node's modules see nothing of us under $name", (run) =>
  expect(() => compareSpiedCalls(run)).not.toThrow(),
);
