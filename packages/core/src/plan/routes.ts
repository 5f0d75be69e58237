// Built-ins and packages have no guards, so calls to them are caught where they are made.
import { shown } from '../edits';
import type { Call, Member, Node } from '../syntax';
import { chainOf, chainText, isOptional } from '../tree';
import type { Place, Planner } from './planner';

/** Compilers, bundlers and Node look for these by their shape. */
const SPECIAL_ROOTS =
  /^(?:eval|require|super|import|import\.meta|jest|vi|define|module|__webpack.*)$/;

function rootOf(node: Node): string | undefined {
  while (node.kind === 'member') node = node.object;
  return node.kind === 'name' ? node.name : undefined;
}

const isSpecial = (root: string, { facts }: Planner): boolean =>
  SPECIAL_ROOTS.test(root) || /[./]macro(\.\w+)?$/.test(facts.imports.get(root) ?? '');

function mustKeepShape({ callee, args, isNew }: Call, place: Place, planner: Planner): boolean {
  const root = rootOf(callee) ?? '';
  if (isSpecial(root, planner)) return true;
  const chain = chainOf(callee) ?? [];
  const [first, second] = args;
  // Bundlers follow `new URL('./file', import.meta.url)`, also inside `new Worker(…)`.
  if (isNew && second && rootOf(second) === 'import.meta') return true;
  if (
    isNew &&
    /Worker$/.test(root) &&
    first?.kind === 'call' &&
    mustKeepShape(first, place, planner)
  ) {
    return true;
  }
  // Node reads a CommonJS file's export names from the text that compilers write for them.
  return (
    /^__export/.test(chain.at(-1) ?? '') ||
    chain.includes('prototype') ||
    (root === 'Object' && !place.inFunction && chain[1] === 'keys') ||
    (root === 'Object' && first !== undefined && chainOf(first)?.at(-1) === 'exports')
  );
}

/** `indirections/logs` has to meet a logger before it renders a message, to learn the template. */
function mayBeLogging({ callee, args }: Call): boolean {
  if (callee.kind !== 'member') return false;
  const hasPlaceholder = (node: Node): boolean =>
    node.kind === 'literal' && /%[sdifjoO]/.test(node.text ?? '');
  const isLevel = /^(trace|debug|info|warn|error|fatal)$/.test(callee.key.text ?? '');
  return isLevel || (args.length > 1 && args.some(hasPlaceholder));
}

/**
 * A method keeps its `this` because only the object before it is wrapped. A `?.` keeps its
 * reach because the wrap goes before the first one.
 */
function ownerOf(callee: Member): { owner: Node; reads: number } | undefined {
  let owner: Node = callee;
  let reads = 0;
  do {
    if (owner.kind !== 'member' || ('isPrivate' in owner.key && owner.key.isPrivate))
      return undefined;
    owner = owner.object;
    reads++;
  } while (isOptional(owner));
  return { owner, reads };
}

function planDerived(planner: Planner, call: Call, place: Place): void {
  const source = planner.externals.sourceOf(call);
  const [argument] = call.args;
  if (!source || !argument) return;
  const [from, callee] = [chainText(source), chainText(call.callee)];
  const receiver = argument.kind === 'literal' ? 'null' : chainText(argument);
  if (from === undefined || callee === undefined || receiver === undefined) return;
  const remake = (swap: string): string =>
    source === argument ? `${callee}(${swap}(${from}))` : `${swap}(${from}).bind(${receiver})`;
  planner.wrap(call, planner.text.derived(remake, place.portable));
}

/** As in `files.map(readFileSync)`. A name with a capital is taken for a class or a constant. */
function planPassed(planner: Planner, { args }: Call, place: Place): void {
  for (const argument of args) {
    const chain = isOptional(argument) ? undefined : chainOf(argument);
    if (!chain || !/^[a-z]/.test(chain.at(-1)!) || isSpecial(chain[0]!, planner)) continue;
    if (planner.passedExternals.includes(argument))
      planner.wrap(argument, planner.text.routed(undefined, place.portable));
  }
}

export function planRoute(planner: Planner, call: Call, place: Place): void {
  const { callee, isNew, optional } = call;
  if (place.untouchable || mustKeepShape(call, place, planner)) return;
  planPassed(planner, call, place);
  if (!planner.externals.includes(callee) && !mayBeLogging(call)) return;
  planner.routedRoots.add(rootOf(callee) ?? '');
  if (callee.kind === 'member' && !isNew) {
    const found = ownerOf(callee);
    if (found) planner.wrap(found.owner, planner.text.routed(found.reads, place.portable));
  } else if (!isOptional(callee)) {
    const code = planner.text.routed(optional ? undefined : chainText(callee), place.portable);
    // Compiled to CommonJS, a call to an import is placed at its parenthesis.
    const isRewritten =
      planner.file.compilesToCommonJs && planner.facts.imports.has(rootOf(callee) ?? '');
    const callAt = isRewritten ? 'end' : 'start';
    if (isNew) planner.wrap(callee, `${shown('(')}${code}${shown(')')}`);
    else planner.edits.push({ kind: 'wrap', node: callee, code, callAt });
  }
  if (!isNew && !isOptional(call)) planDerived(planner, call, place);
}
