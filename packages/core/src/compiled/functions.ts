// A function of a compiler's output. It gets the guard of the source's function that it stands for, if
// any. That may have been a method, an arrow or a constructor, whatever it is now.
import type { SiteRow } from '@indirections/runtime/for-compilers';
import { hole, mapped, type Code } from '../edits';
import type { CallFacts } from '../guard-text';
import {
  defaultName,
  homeOf,
  nameFunction,
  planAnonymous,
  planNamed,
  registerExpression,
  type Named,
} from '../plan/functions';
import { lacksBlock, Reason, type NameHint, type Place, type Planner } from '../plan/planner';
import type { FunctionNode } from '../syntax';

/** A private method has become a function in a variable, and its guard has to reach that. */
function privateCall(
  fn: FunctionNode,
  written: SiteRow,
  name: string,
  named: Named,
): Pick<CallFacts, 'receiver' | 'extra'> {
  if (!written.access) return { receiver: 'this', extra: `function () { return ${name}; }` };
  const [first, ...others] = fn.parameters.map(({ target }) =>
    target.kind === 'name' ? target.name : 'void 0',
  );
  // Babel passes the instance to an accessor as its first argument.
  if (fn.parameters.length === Number(written.access === 'set'))
    return { receiver: 'this', extra: name };
  named.parameters.args = `[${[...others, '[]'].join()}]`;
  return { receiver: first, extra: `function (value) { return ${name}(this, value); }` };
}

/** An arrow in a field keeps its instance as `this`, also once it is compiled to a plain function. */
function receiverOfField(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  holder: string,
): string | undefined {
  if (holder !== 'this' || fn.form === 'arrow') return holder;
  return planner.homeIn(place);
}

/** Returns the statement that registers it, for a declaration. */
export function planCompiledFunction(
  planner: Planner,
  fn: FunctionNode,
  given: Place,
  hint?: NameHint,
): Code | undefined {
  const { text, sourceRows } = planner;
  const written = sourceRows!.rowOf(fn);
  const needsRegistering = written?.kind !== 'anonymous' || written.closure === true;
  if (!written || (needsRegistering && fn.form === 'method'))
    return void planAnonymous(planner, fn, given);
  const place = written.once ? { ...given, once: true } : given;
  const isDeclaration = fn.form === 'declaration';
  const isInField =
    written.kind === 'field' && lacksBlock(place) !== undefined && place.thisIsReadable;
  const isPrivateMethod = written.kind === 'method' && written.private === true;
  const ownName = fn.name ?? hint?.inferred;
  const named = nameFunction(planner, fn, place, {
    name: written.name,
    access: fn.form === 'method' ? 'set' : undefined,
    renamed: (fn.name === undefined && (isDeclaration || hint?.row?.renamed)) || undefined,
    unguarded:
      isPrivateMethod && written.access && ownName === undefined
        ? Reason.removed
        : isInField || !needsRegistering
          ? undefined
          : lacksBlock(place),
  } as SiteRow);
  const { row, index } = named;
  const isRegistered =
    needsRegistering && (!row.unguarded || (row.kind === 'constructor' && !lacksBlock(place)));
  const newHome = (): string | undefined =>
    isDeclaration ? planner.homeIn(place) : homeOf(planner, place, hint);
  const home = isRegistered && !isInField ? newHome() : undefined;
  const holder = written.kind === 'field' && written.arrow ? sourceRows!.holderOf(fn) : undefined;
  const fieldReceiver = holder && receiverOfField(planner, fn, place, holder);
  const hasThis = fn.form !== 'arrow' || (place.thisIsReadable && written.kind !== 'anonymous');
  // Compiled to ES5, a subclass may call its base without `new`.
  const newTarget =
    written.kind === 'constructor'
      ? 'this && this.constructor'
      : planner.facts.usingNewTarget.has(fn)
        ? 'new.target'
        : undefined;
  planNamed(planner, fn, place, named, {
    home: isInField ? 'this' : home,
    receiver: fieldReceiver ?? (hasThis ? 'this' : undefined),
    extra: newTarget,
    ...(isPrivateMethod &&
      !row.unguarded &&
      privateCall(fn, written, ownName ?? home ?? 'void 0', named)),
    self: undefined,
  });
  if (!isRegistered) return undefined;
  const registration = { index, home, extra: isInField ? 'this' : undefined };
  if (isDeclaration) {
    const name = fn.name ?? defaultName(planner);
    if (fn.name === undefined) planner.edits.push({ kind: 'name', node: fn, name });
    return `${text.registration(name, registration, place)};`;
  }
  registerExpression(planner, fn, place, registration, hint);
  if (fieldReceiver && fieldReceiver !== holder)
    planner.wrap(fn, `${mapped(`(${fieldReceiver} = this, `)}${hole()}${mapped(')')}`);
  return undefined;
}
