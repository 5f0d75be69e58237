// When a body went unused, whether `{ everywhere: true }` could be what it lacks.
import { variableHolding } from '../calls/loads';
import type { Rule } from '../calls/model';
import { FETCH_HINT } from '../externals/fetch';
import { knownOrigin, packageImports } from '../externals/origins';
import type { AnyFunction } from '../protocol/hub';
import { nodeModule } from '../support/platform';
import { attempt } from '../support/reflect';
import { escapeRegExp } from '../support/selectors';
import { callingLine } from '../support/written';

const isThirdParty = (name: string): boolean =>
  !/^(?:[.#~/]|@\/|node:|bun:|(?:indirections|vitest|@jest|mocha|chai)\b)/.test(name) &&
  !attempt(() => nodeModule(name.replace(/\..*/, '')));

/** Whether code without guards could have called the function that the test knows as `name`. */
function mayBeCalledElsewhere(name: string, origin: Error): boolean {
  if ([...packageImports()].some((imported) => isThirdParty(imported.name))) return true;
  const text = callingLine(origin)?.text;
  if (text === undefined) return true;
  const imported = text.matchAll(/\b(?:from|require\(|import\(?)\s*['"]([^'"\n]+)['"]/g);
  return (
    [...imported].some(([, specifier]) => isThirdParty(specifier!)) ||
    new RegExp(`(?<![\\w$])${escapeRegExp(name)}\\(`).test(text)
  );
}

/** For a rule on `fn` that only instrumented code obeys. */
export function everywhereHint(rule: Rule, fn: AnyFunction, origin: Error): string | undefined {
  // Calls do reach it. They were fewer, or had other arguments.
  if (rule.recorder!.calls.length > 0) return undefined;
  const known = knownOrigin(fn);
  // Without a property or a variable to patch, the option would be refused.
  const name = known?.place?.key ?? variableHolding(fn)?.name;
  if (name === undefined || !mayBeCalledElsewhere(name, origin)) return undefined;
  return known?.id === 'fetch'
    ? FETCH_HINT
    : 'A call by a library or a test file needs { everywhere: true }.';
}
