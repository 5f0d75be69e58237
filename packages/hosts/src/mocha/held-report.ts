// Mocha reports that a test has passed, and then runs its `afterEach` hooks. Only after those can we
// tell that an id matched nothing. So for a test with such a check open, the report waits.
import type { Runnable, Runner } from './model';

export interface HeldReport {
  pass(): void;
  fail(error: unknown): void;
}

/** `shouldHold` is asked for each test that passes. Where it says yes, it has to call one method of the report later. */
export function holdPassWhere(runner: Runner, shouldHold: (report: HeldReport) => boolean): void {
  // Looked up at each call, since a fence on the outside hooks it.
  const emit = (name: string, ...args: unknown[]): boolean =>
    (Object.getPrototypeOf(runner) as Runner).emit.call(runner, name, ...args);
  let heldTest: Runnable | undefined;

  function reportOf(test: Runnable): HeldReport {
    return {
      pass(): void {
        if (heldTest !== test) return;
        heldTest = undefined;
        emit('pass', test);
        emit('test end', test);
      },
      fail(error): void {
        const wasHeld = heldTest === test;
        heldTest = undefined;
        runner.fail(test, error);
        if (wasHeld) emit('test end', test);
      },
    };
  }

  runner.emit = (name, ...args) => {
    const subject = args[0] as Runnable;
    // As for a second `done()`, which Mocha reports after the pass.
    if (name === 'fail' && subject === heldTest) reportOf(subject).pass();
    const canHold = !runner.checkLeaks || runner.checkGlobals !== undefined;
    if (name === 'pass' && canHold && shouldHold(reportOf(subject))) heldTest = subject;
    const isHeld =
      heldTest !== undefined && subject === heldTest && (name === 'pass' || name === 'test end');
    // Mocha looks for leaked globals at `test end`. That has to happen ahead of the hooks, which may delete them.
    if (isHeld && name === 'test end') runner.checkGlobals?.(subject);
    return isHeld || emit(name, ...args);
  };
}
