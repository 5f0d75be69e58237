// Finds each function of the source in a compiler's output.
//
// The source map says where a function came from, but a plugin may give no map or a wrong one. So a
// place counts only where the two functions also share a name or most of their words. Where the map
// contradicts the names, it is set aside, and a function is found only by the way to it, such as
// `Cart.total`. A function that is in doubt has no counterpart, and its id is refused.
import { lastAtOrBefore } from '../lines';
import type { FunctionNode, Located, Node, Range } from '../syntax';
import {
  forwardedTo,
  haveOnePlacement,
  isConstructorOf,
  mayBecome,
  onlyResultOf,
  sharesName,
  sharesWords,
  wordsIn,
} from './likeness';
import { grouped, pairByPath, pairPrivateMethods } from './by-path';
import type { Callable } from './outline';

/** The offset in the source that the first token of a node of the output came from. */
export type OriginAt = (node: Located) => number | undefined;

/** For a function or class of the output, the one of the source. */
type Pairs = Map<Callable, Callable>;

export interface Counterparts {
  writtenAs: Pairs;
  isMapSound: boolean;
}

const contains = ({ start, end }: Range, offset: number): boolean =>
  start <= offset && offset < end;

/** Some compilers map nothing of a function's head, but they do map its statements. */
function firstStatementOf({ body }: FunctionNode): Node[] {
  if (body.kind !== 'block') return body.kind === 'function' || body.kind === 'class' ? [] : [body];
  const [first] = body.children;
  return first?.kind === 'return' || first?.kind === 'other' ? [first] : [];
}

/** From its first token to the brace of its body. A class has its constructor's too. */
function headsOf({ node, start }: Callable): Range[] {
  if (node.kind === 'function')
    return [
      { start, end: node.body.start + Number(node.body.kind === 'block') },
      ...firstStatementOf(node).map((first) => ({ start: first.start, end: first.start + 1 })),
    ];
  const written = node.entries.find(({ role }) => role === 'constructor');
  const ofConstructor =
    written?.value?.kind === 'function'
      ? [{ start: written.start, end: written.value.body.start + 1 }]
      : [];
  return [{ start, end: node.entries[0]?.start ?? node.end }, ...ofConstructor];
}

function headFinder(written: Callable[]): (offset: number) => Callable | undefined {
  const heads = written.flatMap((callable) =>
    headsOf(callable).map((head) => ({ ...head, callable })),
  );
  const starts = heads.sort((a, b) => a.start - b.start).map(({ start }) => start);
  return (offset) => {
    // A function in a parameter's default starts inside another's head.
    let callable: Callable | undefined = heads[lastAtOrBefore(starts, offset)]?.callable;
    while (callable && !headsOf(callable).some((head) => contains(head, offset)))
      callable = callable.outer;
    return callable;
  };
}

function originsOfHead({ node, entry, outer, madeBy }: Callable, originAt: OriginAt): number[] {
  const inner =
    node.kind === 'class'
      ? []
      : [
          ...node.parameters.map(({ target }) => target),
          ...(node.body.kind === 'block' ? [node.body] : []),
          ...firstStatementOf(node),
        ];
  // In ES5, the constructor that a compiler writes is known by the function around it.
  const isFirstInWrapper =
    outer?.isInvoked &&
    outer.node.kind === 'function' &&
    outer.node.body.kind === 'block' &&
    outer.node.body.children.find(({ kind }) => kind === 'function') === node;
  const wrapper = isFirstInWrapper ? [outer.node] : [];
  return [
    node,
    ...(entry ? [entry] : []),
    ...inner,
    ...wrapper,
    ...(madeBy ? [madeBy] : []),
  ].flatMap((part) => originAt(part) ?? []);
}

/** For each function that only passes its call on to a compiled async body, that body. */
function asyncBodiesOf(compiled: Callable[]): Map<Callable, Callable> {
  const bodies = grouped(
    compiled.filter(({ isAsyncBody }) => isAsyncBody),
    ({ names }) => names.at(-1),
  );
  const found = new Map<Callable, Callable>();
  for (const callable of bodies.size > 0 ? compiled : []) {
    const named = bodies.get(forwardedTo(callable) ?? '') ?? [];
    const body =
      named.find(({ outer }) => outer === callable.outer) ??
      named.find(({ outer }) => outer?.outer === callable.outer);
    if (body) found.set(callable, body);
  }
  return found;
}

const isInside = (inner: Callable | undefined, outer: Callable): boolean =>
  inner !== undefined && (inner === outer || isInside(inner.outer, outer));

/** A guard on one copy would miss the calls of the other. */
const isCopyOf = (one: Callable, other: Callable): boolean =>
  !isInside(one, other) &&
  !isInside(other, one) &&
  wordsIn(one.node).size > 0 &&
  sharesWords(one, other) &&
  sharesWords(other, one);

/** Of several functions that came from the place of `written`, the one that callers now call. */
function bestOf(written: Callable, claimants: Callable[]): Callable | undefined {
  const preferences: ((each: Callable) => boolean)[] = [
    ({ node }) => node.kind === written.node.kind,
    // As `() => original`, which a compiler may put around a function.
    (each) => !claimants.some(({ node }) => node === onlyResultOf(each)),
    (each) => sharesName(each, written),
  ];
  const [first, ...others] = preferences.reduce(
    (left, isPreferred) => (left.some(isPreferred) ? left.filter(isPreferred) : left),
    claimants,
  );
  return others.every((other) => isInside(other, first!)) ? first : undefined;
}

/** `namesakes` are the functions that stand alone under their path in both trees. */
function contradictsNames(
  claims: Pairs,
  namesakes: Pairs,
  isPlaced: (compiled: Callable) => boolean,
): boolean {
  const named = new Set(namesakes.values());
  const confirmed = [...claims].filter(([compiled, written]) => sharesName(compiled, written));
  let misplaced = 0;
  for (const [callable, namesake] of namesakes) {
    const claimed = claims.get(callable);
    if (claimed === namesake) continue;
    if (!claimed) misplaced += Number(isPlaced(callable));
    // A bundler's `rate2` may be the source's `rate`. But then `rate` has no namesake of its own.
    else if (named.has(claimed) || isInside(claimed, namesake)) return true;
  }
  return misplaced > confirmed.length / 2;
}

/** A map that is a line off leads from one `rate = () => …` to the next. */
function swapsNamesakes(claims: Pairs, written: Callable[], compiled: Callable[]): boolean {
  const compiledByPath = grouped(compiled, ({ path }) => path);
  return [...grouped(written, ({ path }) => path)].some(([path, own]) => {
    const found = compiledByPath.get(path);
    if (path.endsWith('()') || found?.length !== own.length || !haveOnePlacement(own)) return false;
    return found.some((each, at) => ![-1, at].includes(own.indexOf(claims.get(each)!)));
  });
}

export function findCounterparts(
  written: Callable[],
  allCompiled: Callable[],
  originAt: OriginAt | undefined,
): Counterparts {
  const asyncBodies = asyncBodiesOf(allCompiled);
  const machinery = new Set([...asyncBodies.keys()].map(forwardedTo));
  const forwarded = new Set(asyncBodies.values());
  const compiled = allCompiled.filter((each) =>
    each.isAsyncBody
      ? each.madeBy && !forwarded.has(each)
      : !each.isStateMachine && !machinery.has(each.node.name ?? ''),
  );
  const byPathAlone = (): Counterparts => ({
    writtenAs: pairByPath(written, compiled, true),
    isMapSound: false,
  });
  if (!originAt) return byPathAlone();

  const headAt = headFinder(written);
  const originsOf = (callable: Callable): number[] =>
    originsOfHead(asyncBodies.get(callable) ?? callable, originAt);
  const claims = new Map<Callable, Callable>();
  for (const callable of compiled) {
    const isLikely = (one: Callable | undefined): boolean =>
      one !== undefined &&
      mayBecome(one, callable) &&
      (sharesName(callable, one) ||
        isConstructorOf(one, callable) ||
        sharesWords(one, asyncBodies.get(callable) ?? callable));
    const claimed = originsOf(callable).map(headAt).find(isLikely);
    if (claimed) claims.set(callable, claimed);
  }

  const namesakes = pairByPath(written, compiled, false);
  const isPlaced = (callable: Callable): boolean => originsOf(callable).length > 0;
  if (contradictsNames(claims, namesakes, isPlaced) || swapsNamesakes(claims, written, compiled))
    return byPathAlone();

  const writtenAs = new Map<Callable, Callable>();
  const claimantsOf = grouped(claims.keys(), (callable) => claims.get(callable)!);
  for (const [callable, namesake] of namesakes)
    if (!claims.has(callable))
      claimantsOf.set(namesake, [callable, ...(claimantsOf.get(namesake) ?? [])]);
  for (const [one, claimants] of claimantsOf) {
    const best = claimants.find((each) => namesakes.get(each) === one) ?? bestOf(one, claimants);
    if (best && !claimants.some((other) => isCopyOf(best, other))) writtenAs.set(best, one);
  }
  // A class is also known by its methods.
  const found = new Set(writtenAs.values());
  for (const [{ outer }, { outer: owner }] of [...writtenAs]) {
    if (
      outer?.node.kind !== 'class' ||
      owner?.node.kind !== 'class' ||
      found.has(owner) ||
      writtenAs.has(outer)
    )
      continue;
    writtenAs.set(outer, owner);
    found.add(owner);
  }
  // A map may lead nowhere for a part of the file, as Vue's does in a build without source maps.
  const unfound = written.filter((one) => !found.has(one) && !claimantsOf.has(one));
  const unclaimed = compiled.filter((each) => !claims.has(each) && !writtenAs.has(each));
  const rest = pairByPath(unfound, unclaimed, claims.size === 0);
  const paired = new Set(rest.values());
  const methods = pairPrivateMethods(
    unfound.filter((one) => !paired.has(one)),
    unclaimed,
  );
  return {
    writtenAs: new Map([...methods, ...rest, ...writtenAs]),
    isMapSound: claims.size > 0 || written.length === 0 || rest.size === 0,
  };
}
