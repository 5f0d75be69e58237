// An id may be given before its module loads. Whether it names anything is checked later.
import type { LoadedModule } from '../calls/model';
import { undoAtEnd } from '../contexts/context';
import { contextToSetIn } from '../contexts/late-work';

export interface Expectation {
  /** True once `module` meets it. Throws where `module` shows that it never will be met. */
  metBy: (module: LoadedModule) => boolean;
  /** The error for a context that ends with the expectation unmet, if that is one. */
  unmet: () => Error | undefined;
}

const pending = new Set<Expectation>();

export function expectLater(expectation: Expectation): void {
  const context = contextToSetIn();
  const origin = new Error();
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
    const error = isOpen ? expectation.unmet() : undefined;
    if (!error) return;
    // So that it points at the line that gave the id, and not at the end of the context.
    throw Object.assign(error, { stack: origin.stack?.replace(/^Error/, () => String(error)) });
  });
}

export function checkExpectations(module: LoadedModule): void {
  if (pending.size > 0) for (const expectation of [...pending]) expectation.metBy(module);
}
