// A replaced function runs none of its own code, but parameters are evaluated before any guard.
// They are touched as little as will keep that promise.
import { hole, mapped, type Code, type Move } from '../edits';
import { literal, type GuardText } from '../guard-text';
import type { FunctionNode, Node, Parameter, PatternPart } from '../syntax';
import { isInert, namesIn, takesName, walk } from '../tree';
import { Reason, type Planner } from './planner';

/** `name` is the one that an anonymous class takes from its parameter. */
interface Skippable {
  value: Node;
  name: string | undefined;
}

export interface ParameterPlan {
  unguarded?: string;
  /** The expression that gives the guard the call's arguments. */
  args: string;
  /** Defaults that stay in the list, and ask whether to be skipped. */
  skippable: Skippable[];
  moves: Move[];
  rest: string | undefined;
}

function declaredInBody(body: Node): { all: Set<string>; functions: Set<string> } {
  const declared = { all: new Set<string>(), functions: new Set<string>() };
  walk(body, (node) => {
    if (node.kind === 'variables') {
      for (const { target } of node.declarators) {
        for (const { name } of namesIn(target)) declared.all.add(name);
      }
    } else if (node.kind === 'function' || node.kind === 'class' || node.kind === 'enum') {
      if (node.name !== undefined) declared.all.add(node.name);
      if (node.name !== undefined && node.kind === 'function') declared.functions.add(node.name);
    }
    return node.kind !== 'function';
  });
  return declared;
}

/** Whether some name would mean another variable, or lose its dead zone, inside the body. */
function isTangled(fn: FunctionNode): boolean {
  const declared = declaredInBody(fn.body);
  const unbound = new Set(
    fn.parameters.flatMap(({ target }) => namesIn(target).map(({ name }) => name)),
  );
  let tangled = [...unbound].some((name) => declared.functions.has(name));
  const mentions = (node: Node, isWanted: (name: string) => boolean, deep: boolean): void =>
    walk(node, (inner) => {
      if (inner.kind === 'name' && isWanted(inner.name)) tangled = true;
      return deep || inner.kind !== 'function';
    });
  const bind = ({ key, target, fallback }: PatternPart): void => {
    for (const expression of [key && 'expression' in key ? key.expression : undefined, fallback]) {
      if (!expression) continue;
      mentions(expression, (name) => name === 'eval' || declared.all.has(name), true);
      mentions(expression, (name) => unbound.has(name), false);
    }
    if (target.kind === 'pattern') target.parts.forEach(bind);
    else if (target.kind === 'name') unbound.delete(target.name);
  };
  fn.parameters.forEach(bind);
  return tangled;
}

/**
 * V8 quotes the source of what it could not destructure, and for a parameter names the value. So it
 * is given a parameter to fail on, or for the common case the word itself, which adds no stack frame.
 */
function sameErrorOnNothing({ target, fallback }: Parameter, name: string): Code {
  if (target.kind !== 'pattern' || !target.isObject) return '';
  const [part] = target.parts;
  // This one quotes nothing.
  if (part?.fallback) return '';
  const key = part?.key?.text === undefined ? `...${name}` : `${literal(part.key.text)}: ${name}`;
  const onNull = `if (${name} === null) (({ ${key} }${fallback ? ' = 0' : ''}) => {})(null); `;
  return fallback ? onNull : `if (${name} === void 0) ({ ${mapped(key)} } = undefined); ${onNull}`;
}

/** Vitest and Playwright learn what a fixture needs from the keys of its first parameter. */
function nameInList({ target, fallback }: Parameter, position: number, text: GuardText): string {
  if (target.kind === 'name') return target.name;
  const keys = target.parts.map(({ key, target: bound }) => ({
    key: key?.text ?? '',
    isShorthand: bound.kind === 'name' && bound.name === key?.text,
  }));
  const isReadable = target.isObject && keys.every(({ key }) => /^[a-z_]\w*$/i.test(key));
  return position === 0 && !fallback && isReadable
    ? text.patternName(keys)
    : text.name(`arg${position}`);
}

function moveOf(parameter: Parameter, position: number, text: GuardText): Move {
  const { target, fallback } = parameter;
  const name = nameInList(parameter, position, text);
  const check = sameErrorOnNothing(parameter, name);
  if (target.kind === 'pattern' && !fallback) {
    // Of an item, the engine names the value and not our variable.
    const code = `var ${hole(0)} = ${target.isObject ? name : `[${name}][0]`};`;
    return { parameter, name, code: check + code };
  }
  // An object pattern applies the default, and names a function in it, with no iterator involved.
  const code =
    target.kind === 'name'
      ? // No `var`: where an async body is compiled to an inner function, that would hide the parameter.
        `({ 0: ${mapped(name)} = ${hole(1)}${mapped(' }')} = [${name}]);`
      : `var { 0: ${hole(0)} = ${hole(1)}${mapped(' }')} = [${name}];`;
  return { parameter, name, code: check + code };
}

const isPattern = ({ target }: Parameter): boolean => target.kind === 'pattern';

const movesOf = (fn: FunctionNode, text: GuardText): Move[] =>
  fn.parameters.flatMap((parameter, position) =>
    isPattern(parameter) || parameter.fallback ? moveOf(parameter, position, text) : [],
  );

/** Where there is no `arguments`, as in an arrow, the parameters must hold them as they came. */
function planListed(fn: FunctionNode, text: GuardText): ParameterPlan {
  const moves = movesOf(fn, text);
  const names = fn.parameters.map(
    (parameter) =>
      moves.find((move) => move.parameter === parameter)?.name ??
      namesIn(parameter.target)[0]!.name,
  );
  const ownRest = fn.parameters.at(-1)?.isRest ? names.pop() : undefined;
  // This directive is an error after a rest parameter.
  const isStrict = fn.body.kind === 'block' && fn.body.directives.includes('use strict');
  const rest = ownRest !== undefined || isStrict ? undefined : text.name('e');
  return {
    unguarded: moves.length > 0 && isTangled(fn) ? Reason.tangledParameters : undefined,
    // A spread would take five more registers in each frame.
    args: `[${[...names, ownRest ?? rest ?? '[]'].join()}]`,
    skippable: [],
    moves,
    rest,
  };
}

function effectfulDefaults(parts: PatternPart[]): Skippable[] {
  return parts.flatMap(({ target, fallback }) => {
    if (target.kind === 'pattern') return effectfulDefaults(target.parts);
    if (!fallback || isInert(fallback)) return [];
    return { value: fallback, name: takesName(fallback) ? namesIn(target)[0]?.name : undefined };
  });
}

/**
 * In sloppy code the guard's `arguments` would be tied to the parameters, which moves them all to the
 * heap at each call. An unused rest parameter unties it: `function add(a, b, ..._e)`.
 */
function needsUntying(fn: FunctionNode, isSetter: boolean, { facts, file }: Planner): boolean {
  const names = fn.parameters.flatMap(({ target, fallback, isRest }) =>
    target.kind === 'name' && !fallback && !isRest ? target.name : [],
  );
  // Beside a rest parameter, a repeated name would be an error.
  const isSimple = names.length > 0 && new Set(names).size === fn.parameters.length;
  // webpack follows `require` into `(function (load) {})(require)` only where the parameters are plain names.
  const couldTell =
    facts.usingArguments.has(fn) ||
    facts.readsArgumentsOfFunction ||
    file.readByBundler !== undefined;
  return isSimple && !isSetter && !fn.async && facts.sloppy.has(fn) && !couldTell;
}

export function planParameters(
  fn: FunctionNode,
  isSetter: boolean,
  planner: Planner,
): ParameterPlan {
  const { text, facts } = planner;
  const untouched: ParameterPlan = { args: 'arguments', skippable: [], moves: [], rest: undefined };
  const { async = false, generator = false } = planner.dialect.losesArguments ?? {};
  const isPlain = fn.parameters.every((each) => !isPattern(each) && !each.fallback);
  if (
    fn.form === 'arrow' ||
    facts.moved.has(fn) ||
    (fn.generator ? generator && isPlain : async && fn.async)
  ) {
    return planListed(fn, text);
  }
  if (facts.declaringArguments.has(fn)) return { ...untouched, unguarded: Reason.ownArguments };
  // A generator evaluates its parameters at the call, and its body only at the first `next()`.
  if (fn.generator) return untouched;
  if (needsUntying(fn, isSetter, planner)) return { ...untouched, rest: text.name('e') };
  const { parameters } = fn;
  // Without patterns the list may become simple, and sloppy code would tie `arguments` to it.
  const needsRest =
    facts.usingArguments.has(fn) && !parameters.some(({ isRest, fallback }) => isRest || fallback);
  const mustStay =
    !parameters.some(isPattern) ||
    parameters.some(({ isProperty, fallback }) => isProperty && fallback) ||
    (needsRest && isSetter) ||
    isTangled(fn);
  if (mustStay) return { ...untouched, skippable: effectfulDefaults(parameters) };
  return {
    ...untouched,
    moves: movesOf(fn, text),
    // Under a name that `toString` leaves, since this one changes what the function does.
    rest: needsRest ? text.name('more') : undefined,
  };
}
