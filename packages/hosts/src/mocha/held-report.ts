// Mocha reports that a test has passed, and then runs its `afterEach` hooks. Only after those can we
// tell that an id matched nothing. So for a test with such a check open, the report waits.
import type { Runnable, Runner } from './model';

export interface HeldReport {
  pass(): void;
  fail(error: unknown): void;
}

/** `shouldHold` is asked for each test that passes. Where it says yes, it has to call one method of the report later. */
export function holdPassWhere(runner: Runner, shouldHold: (report: HeldReport) => boolean): void {
  const emit = runner.emit.bind(runner);
  let heldTest: Runnable | undefined;

  function reportOf(test: Runnable): HeldReport {
    const finish = (verdict: () => void): void => {
      heldTest = undefined;
      verdict();
      emit('test end', test);
    };
    return {
      pass: () => finish(() => emit('pass', test)),
      fail: (error) => finish(() => runner.fail(test, error)),
    };
  }

  runner.emit = (name, ...args) => {
    const subject = args[0] as Runnable;
    if (name === 'pass' && shouldHold(reportOf(subject))) heldTest = subject;
    const isHeld =
      heldTest !== undefined && subject === heldTest && (name === 'pass' || name === 'test end');
    return isHeld || emit(name, ...args);
  };
}
