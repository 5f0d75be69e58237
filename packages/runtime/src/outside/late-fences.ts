// A test may set off a request and not await it. After the file's last test, the fence of a set-up file would be
// gone by the time that request is sent. So the fence is set again when the file ends, for such work alone.
import type { Aim, Rule } from '../calls/model';
import { addRule } from '../calls/rules';
import { fileContext, workerContext } from '../contexts/context';
import { endedTestBehind } from '../contexts/late-work';
import { CONTACT_SITES } from './model';

let restores: (() => void)[] = [];

export const endLateFences = (): void => restores.splice(0).forEach((restore) => restore());

const forLateWork = (aim: Aim, testsSoFar: number): Aim => ({
  ...aim,
  accepts: (call) =>
    (endedTestBehind()?.serial ?? Infinity) < testsSoFar && (aim.accepts?.(call) ?? true),
});

const stops = ({ action }: Rule): boolean =>
  action.kind === 'default' && action.behavior !== 'Fallthrough';

/** For the end of a test file, ahead of undoing its settings. Returns whether a fence stays. */
export function keepFencesForLateWork(testsSoFar: number): boolean {
  // Reading a variable does no harm.
  const sites = [CONTACT_SITES.network, CONTACT_SITES.process];
  const armed = sites
    .flatMap((site) => site.armed)
    .filter(({ rule }) => rule.context === fileContext);
  const rules = [...new Set(armed.map(({ rule }) => rule))].sort((a, b) => a.serial - b.serial);
  if (!rules.some(stops)) return restores.length > 0;
  endLateFences();
  restores = rules.map(({ action, aims, except }) => {
    const kept = aims
      .filter(({ site }) => site && sites.includes(site))
      .map((aim) => forLateWork(aim, testsSoFar));
    return addRule(action, kept, { except, context: workerContext }).restore;
  });
  return true;
}
