// On the Node that runs the tests. test/versions.mjs runs the same on the others.
import { compareLoading, PROGRAMS } from './programs.cjs';

test.each(Object.keys(PROGRAMS))('%s', (name) => expect(() => compareLoading(name)).not.toThrow());
