// An id may be given before its module loads. Whether it names anything is checked later.
import type { LoadedModule } from '../calls/model';
import { currentContext, undoAtEnd } from '../contexts/context';

export interface Expectation {
  /** True once `module` meets it. Throws where `module` shows that it never will be met. */
  metBy: (module: LoadedModule) => boolean;
  /** Called when the context ends with the expectation unmet. */
  unmet: () => void;
}

const pending = new Set<Expectation>();

export function expectLater(expectation: Expectation): void {
  const context = currentContext();
  let isOpen = true;
  const tracked: Expectation = {
    ...expectation,
    metBy(module) {
      // An error thrown here has been reported, and is not repeated at the end.
      isOpen = false;
      pending.delete(tracked);
      if (expectation.metBy(module)) return true;
      isOpen = true;
      pending.add(tracked);
      return false;
    },
  };
  pending.add(tracked);
  undoAtEnd(context, () => pending.delete(tracked));
  context.checks.add(() => {
    if (isOpen) expectation.unmet();
  });
}

export function checkExpectations(module: LoadedModule): void {
  if (pending.size > 0) for (const expectation of [...pending]) expectation.metBy(module);
}
