import type { SiteRow, Traits } from '@indirections/runtime/for-compilers';
import type { Code } from '../edits';
import { emptyValueOf } from '../empty-values';
import type { CallFacts, Registration } from '../guard-text';
import type { ClassNode, FunctionNode } from '../syntax';
import { planParameters, type ParameterPlan } from './parameters';
import { join, lacksBlock, newBlockStart, Reason, setUpOf } from './planner';
import type { NameHint, Place, Planner } from './planner';

/** A named function that has its row, and whose insides are yet to be planned. */
export interface Named<Row = SiteRow> {
  row: Row;
  index: number;
  parameters: ParameterPlan;
}

/** What the guard passes besides the arguments, and what `this` is inside. */
export interface Surroundings extends Pick<CallFacts, 'home' | 'receiver' | 'extra'> {
  self: Place['self'];
}

function whyLeftToCompiler({ facts }: Planner, fn: FunctionNode, place: Place): string | undefined {
  if (facts.cached.has(fn)) return Reason.cached;
  // The compiler would take the variable that holds it for one that it closes over, and send that to the browser.
  return facts.moved.has(fn) && !place.once ? Reason.moved : undefined;
}

export function nameFunction<Row extends SiteRow>(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  given: Row,
): Named<Row> {
  const parameters = planParameters(fn, given.access === 'set', planner);
  const added = planner.addRow(fn, planner.heeding(fn, place), {
    ...traitsOf(planner, fn, parameters),
    ...given,
    unguarded: given.unguarded ?? parameters.unguarded ?? whyLeftToCompiler(planner, fn, place),
  });
  return { ...added, parameters };
}

function planBody(planner: Planner, fn: FunctionNode, inside: Place): Code {
  const inParameters = { ...inside, blockStart: undefined, registrar: undefined };
  for (const { target, fallback } of fn.parameters) {
    planner.visit(target, inParameters);
    if (fallback) planner.visit(fallback, inParameters);
  }
  const blockStart = newBlockStart();
  const registrar = { isUsed: false };
  const isScopeShared = fn.async || fn.generator || planner.facts.withSeveralClosures.has(fn);
  const inBody = { ...inside, blockStart, registrar, isScopeShared };
  if (fn.body.kind === 'block') planner.walk.statements(fn.body.children, inBody, blockStart);
  else planner.visit(fn.body, inBody, { name: inside.returns, membersOnly: true });
  const declaration = registrar.isUsed ? planner.text.registrarDeclaration() : '';
  return declaration + setUpOf(blockStart, 'var');
}

function placeInside(planner: Planner, fn: FunctionNode, place: Place): Place {
  const inside = { ...planner.heeding(fn, place), once: false, portable: true, inFunction: true };
  if (planner.facts.moved.has(fn)) return { ...inside, self: undefined, thisIsReadable: false };
  return fn.form === 'arrow' ? inside : { ...inside, self: undefined, thisIsReadable: true };
}

function addSetUp(planner: Planner, node: FunctionNode, setUp: Code): void {
  if (setUp)
    planner.edits.push({ kind: 'enter', node, guard: '', moves: [], setUp, rest: undefined });
}

/** A callback in a function gets no guard, but what is in it may. `returns` names what an IIFE gives. */
export function planAnonymous(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  returns?: string,
): void {
  const inside = { ...placeInside(planner, fn, place), returns: returns ?? place.prefix };
  addSetUp(planner, fn, planBody(planner, fn, inside));
}

/** What only the guard needed must not stay alive while an async function or a generator waits. */
function releaseOf(
  { text, facts }: Planner,
  fn: FunctionNode,
  { args, rest }: ParameterPlan,
): string {
  if (!fn.async && !fn.generator) return '';
  if (args !== 'arguments') return rest === undefined ? '' : text.release(rest, 0);
  if (facts.usingArguments.has(fn)) return '';
  const isAssigned = fn.parameters.some(
    ({ target }) => target.kind === 'name' && facts.assigned.has(target.name),
  );
  return text.release(args, isAssigned ? 0 : fn.parameters.length);
}

function addGuard(
  planner: Planner,
  fn: FunctionNode,
  parameters: ParameterPlan,
  call: CallFacts,
  setUp: Code,
): void {
  const { args, skippable, moves, rest } = parameters;
  for (const { value, name } of skippable)
    planner.wrap(value, planner.text.skippable({ ...call, args }, name));
  const receiver = planner.facts.moved.has(fn) ? undefined : call.receiver;
  const guard =
    planner.text.guard({ ...call, args, receiver }, fn) + releaseOf(planner, fn, parameters);
  planner.edits.push({ kind: 'enter', node: fn, guard, moves, setUp, rest });
}

const traitsOf = (planner: Planner, fn: FunctionNode, parameters: ParameterPlan): Traits => ({
  async: fn.async || undefined,
  generator: fn.generator || undefined,
  arrow: parameters.args !== 'arguments' || undefined,
  earlyDefaults: parameters.skippable.length > 0 || undefined,
  ...emptyValueOf(fn, planner.facts, planner.source),
});

/**
 * It gets a guard and no id in two places: at the top level, so that a fence around its file stops
 * it, and where a function hands it out, since a test may then come to hold it.
 */
function planCallback(
  planner: Planner,
  fn: FunctionNode,
  given: Place,
  isHandedOut: boolean,
): void {
  const place = planner.heeding(fn, given);
  const closure = place.portable || undefined;
  const name = closure ? '' : (place.variable ?? '');
  const isLeft =
    (closure && (!isHandedOut || !place.blockStart || fn.form === 'method')) ||
    whyLeftToCompiler(planner, fn, place) ||
    place.isScaffolding ||
    place.untouchable ||
    planner.file.deselects(closure ? place.prefix : name);
  // A method of an unnamed object may be a setter.
  const parameters = isLeft ? undefined : planParameters(fn, fn.form === 'method', planner);
  if (!parameters || parameters.unguarded) return planAnonymous(planner, fn, place);
  const row = {
    name,
    kind: 'anonymous',
    closure,
    once: place.once || undefined,
    ...traitsOf(planner, fn, parameters),
  } as const;
  const index = planner.rows.push(row) - 1;
  planner.rowIndexes.set(fn, index);
  const home = closure && homeOf(planner, place, undefined);
  const setUp = planBody(planner, fn, {
    ...placeInside(planner, fn, place),
    returns: place.prefix,
  });
  const receiver = fn.form === 'arrow' ? undefined : 'this';
  const extra = closure && planner.facts.usingNewTarget.has(fn) ? 'new.target' : undefined;
  addGuard(planner, fn, parameters, { index, home, receiver, extra }, setUp);
  if (closure) registerExpression(planner, fn, place, { index, home }, undefined);
}

export function planNamed(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  { row, index, parameters }: Named,
  { self, ...surroundings }: Surroundings,
): void {
  const setUp = planBody(planner, fn, {
    ...placeInside(planner, fn, place),
    prefix: row.name,
    returns: row.name,
    parent: index,
    self,
    thisIsReadable: surroundings.receiver !== undefined && !planner.facts.moved.has(fn),
  });
  if (row.unguarded) return addSetUp(planner, fn, setUp);
  addGuard(planner, fn, parameters, { ...surroundings, index }, setUp);
}

function planFree(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  named: Named,
  home?: string,
  onThis?: boolean,
): void {
  const isArrow = fn.form === 'arrow';
  planNamed(planner, fn, place, named, {
    home,
    receiver: !isArrow || onThis || place.thisIsReadable ? 'this' : undefined,
    // Only where the function reads it anyway: compiled to ES5, `new.target` names a function.
    extra: planner.facts.usingNewTarget.has(fn) ? 'new.target' : undefined,
    self: isArrow ? place.self : { name: named.row.name, owner: named.index },
  });
}

/** An anonymous default export needs a name to be registered by. */
export function defaultName(planner: Planner): string {
  const name = planner.dialect.defaultNames?.declaration ?? '_default';
  return planner.facts.declared.has(name) ? planner.text.name('default') : name;
}

/** Plans a function declaration, and gives the statement that registers it. */
export function planDeclaration(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  unguarded?: string,
): Code | undefined {
  if (planner.walk.compiledFunction) return planner.walk.compiledFunction(fn, place);
  const named = nameFunction(planner, fn, place, {
    name: join(place.prefix, fn.name ?? 'default'),
    renamed: fn.name === undefined || undefined,
    unguarded: unguarded ?? lacksBlock(place),
  });
  const home = named.row.unguarded ? undefined : planner.homeIn(place);
  planFree(planner, fn, place, named, home);
  if (named.row.unguarded) return undefined;
  const name = fn.name ?? defaultName(planner);
  if (fn.name === undefined) planner.edits.push({ kind: 'name', node: fn, name });
  const registration = `${planner.text.registration(name, { index: named.index, home }, place)};`;
  // The compiler leaves a variable in its place, which is not hoisted.
  return planner.facts.moved.has(fn)
    ? void planner.lastRegistrations.push(registration)
    : registration;
}

export function planFunction(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  given?: NameHint,
): void {
  if (planner.walk.compiledFunction)
    return void planner.walk.compiledFunction(fn, place, given?.membersOnly ? undefined : given);
  if (fn.form === 'declaration')
    return void planDeclaration(planner, fn, place, Reason.bareDeclaration);
  const hint = given?.membersOnly ? undefined : given;
  if (!hint && fn.name === undefined) return planCallback(planner, fn, place, given !== undefined);
  // A field initialiser has no block to keep a variable in, so `this` is the function's home.
  const isField = hint?.row?.kind === 'field' && !hint.onThis;
  const named = nameFunction(planner, fn, place, {
    name: hint?.name || join(place.prefix, fn.name ?? 'default'),
    unguarded: isField ? undefined : lacksBlock(place),
    ...hint?.row,
    ...(fn.name !== undefined && { renamed: undefined }),
  });
  const home = named.row.unguarded || isField ? undefined : homeOf(planner, place, hint);
  planFree(planner, fn, place, named, isField ? 'this' : home, hint?.onThis);
  if (named.row.unguarded) return;
  const registration = { index: named.index, home, extra: isField ? 'this' : undefined };
  registerExpression(planner, fn, place, registration, hint);
}

/** V8 names a function after the member that it is assigned to, but not through a function around it. */
const isKeptApart = (place: Place, hint: NameHint | undefined): boolean =>
  place.isScopeShared === true && !place.once && !lacksBlock(place) && !hint?.onMember;

/** The variable by which a function expression knows itself. */
export const homeOf = (
  planner: Planner,
  place: Place,
  hint: NameHint | undefined,
): string | undefined =>
  isKeptApart(place, hint) ? planner.text.name('s') : planner.homeIn(place);

/** For a function whose home is from `homeOf`. */
export function registerExpression(
  planner: Planner,
  fn: FunctionNode,
  place: Place,
  registration: Registration,
  hint: NameHint | undefined,
): void {
  const { text } = planner;
  if (registration.home !== undefined && isKeptApart(place, hint)) {
    planner.wrap(fn, text.registeredApart(fn, hint?.inferred, registration, place));
  } else if (hint?.later) {
    hint.later.push(`${text.registration(hint.inferred!, registration, place)};`);
  } else {
    registerInPlace(planner, fn, place, registration, hint);
  }
}

/** Wraps a function or class where it stands, so that it keeps the name that it had there. */
export function registerInPlace(
  planner: Planner,
  node: FunctionNode | ClassNode,
  place: Place,
  registration: Registration,
  hint: NameHint | undefined,
): void {
  const { text } = planner;
  const stored = node.name === undefined ? hint : undefined;
  planner.wrap(
    node,
    stored?.onMember
      ? text.registeredOnMember(registration, place)
      : text.registered(text.named(stored?.inferred), registration, place),
  );
}
