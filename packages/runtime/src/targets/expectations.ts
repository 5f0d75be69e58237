// An id may be given before its module loads. Whether it names anything is checked later.
import { isStrict } from '../calls/loads';
import type { LoadedModule } from '../calls/model';
import { reportAtExit, type ExitReport } from '../contexts/at-exit';
import { undoAtEnd } from '../contexts/context';
import { contextToSetIn } from '../contexts/late-work';
import { markOrigin, thrownFrom } from '../support/errors';

export interface Expectation {
  /** The id or selector, as it was given. */
  id: string;
  /** True once `module` meets it. Throws where `module` shows that it never will be met. */
  metBy: (module: LoadedModule) => boolean;
  /** The error for a context that ends with the expectation unmet, if that is one. */
  unmet: () => Error | undefined;
}

const pending = new Set<Expectation>();

export function expectLater(expectation: Expectation): void {
  const context = contextToSetIn();
  const origin = markOrigin();
  let isOpen = true;
  let refusal: string | undefined;
  const tracked: Expectation = {
    ...expectation,
    metBy(module) {
      // An error thrown here has been reported, and is not repeated at the end.
      isOpen = false;
      pending.delete(tracked);
      try {
        if (expectation.metBy(module)) return true;
      } catch (error) {
        // The code that loads the module may swallow it.
        refusal = (error as Error).message;
        throw error;
      }
      isOpen = true;
      pending.add(tracked);
      return false;
    },
  };
  pending.add(tracked);
  undoAtEnd(context, () => pending.delete(tracked));
  const unmet = (): Error | undefined => (isOpen ? expectation.unmet() : undefined);
  const check = (): void => {
    const error = unmet();
    if (error) throw thrownFrom(origin, error);
  };
  context.checks.add(check);
  if (!context.test) {
    const report = (): ExitReport | undefined => {
      const error = unmet();
      const heading = 'a setting never found its target';
      return error && { heading, error: thrownFrom(origin, error), fails: isStrict() !== false };
    };
    undoAtEnd(context, reportAtExit(report));
  }
  context.doubts.push({
    kind: 'unmatched',
    id: expectation.id,
    text: () => refusal ?? unmet()?.message,
    check,
    isOpen: () => isOpen,
  });
}

export function checkExpectations(module: LoadedModule): void {
  if (pending.size > 0) for (const expectation of [...pending]) expectation.metBy(module);
}
