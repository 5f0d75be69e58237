// Calls that a compiler, a bundler or Node finds by their shape, and that are no calls to replace.
import { isMockFactoryCall, type Facts } from '../plan/facts';
import type { Call, Node } from '../syntax';
import { dottedNameOf, lastName, rootOf, walk } from '../tree';

/** Special whoever declares them. */
const RESERVED = /^(?:eval|require|super|import|jest|vi|__webpack.*)$/;

/** Special unless the file declares them. */
const AMBIENT = /^(?:define|module)$/;

const META_DATA = /^(?:env|url|dirname|filename)$/;

export const isMacro = (source = ''): boolean => /[./]macro(\.\w+)?$/.test(source);

const isReadWhole = (name: string, facts: Facts): boolean =>
  isMacro(facts.imports.get(name)) || facts.readByCompiler.has(name);

function isSpecialChain([root = '', key]: string[], facts: Facts): boolean {
  if (root === 'import.meta') return !META_DATA.test(key ?? '');
  if (isReadWhole(root, facts)) return true;
  if (root === 'super' || root === 'eval') return key === undefined;
  return (
    RESERVED.test(root) || (AMBIENT.test(root) && !facts.declared.has(root) && key !== 'exports')
  );
}

/** Whether `node` is a name, or a member of one, that has to stand as it was written. */
export const isSpecialName = (node: Node, facts: Facts): boolean =>
  isSpecialChain(dottedNameOf(node) ?? [], facts);

const isAssetUrl = (node: Node | undefined): boolean =>
  node?.kind === 'call' &&
  node.isNew &&
  node.args[1] !== undefined &&
  dottedNameOf(node.args[1])?.[0] === 'import.meta';

/** Bundlers follow `new URL('./file', import.meta.url)`, and bundle the file where that is given to a worker or a worklet. */
function namesAsset(call: Call): boolean {
  const startsWorker = call.isNew || /^(?:register|addModule)$/.test(lastName(call.callee) ?? '');
  return isAssetUrl(call) || (startsWorker && isAssetUrl(call.args[0]));
}

/** Whether a route would split a dotted name that the bundler replaces, as `define` does with `FLAGS.isOn`. */
export function splitsDefinedName({ callee }: Call, names: string[] = []): boolean {
  const chain = names.length > 0 && callee.kind === 'member' ? dottedNameOf(callee) : undefined;
  return (
    chain !== undefined && (names.includes(chain.join('.')) || names.includes(`${chain[0]}.*`))
  );
}

/** Node reads a CommonJS file's export names from the text that compilers write for them. */
function declaresExports(call: Call): boolean {
  const chain = dottedNameOf(call.callee) ?? [];
  const [first] = call.args;
  if (/^__?export/.test(chain.at(-1) ?? '')) return true;
  return chain[0] === 'Object' && first !== undefined && dottedNameOf(first)?.at(-1) === 'exports';
}

/** What compilers add for an import, a decorator or an `async`, and Istanbul for a counter. */
export function isHelper({ callee }: Call, source: string): boolean {
  const name = lastName(callee) ?? '';
  return /^(?:__[a-z]|_interop|_ts_|cov_)/.test(name) && !source.includes(name);
}

export const keepsShape = (call: Call, facts: Facts): boolean =>
  isSpecialName(call.callee, facts) || namesAsset(call) || declaresExports(call);

/** `Object.keys(other).forEach(…)`, which is how `export *` is compiled. */
function copiesExports({ callee, args }: Call): boolean {
  if (callee.kind !== 'member' || callee.object.kind !== 'call' || !args[0]) return false;
  if (dottedNameOf(callee.object.callee)?.join('.') !== 'Object.keys') return false;
  let mentionsExports = false;
  walk(
    args[0],
    (node) => void (mentionsExports ||= node.kind === 'name' && node.name === 'exports'),
  );
  return mentionsExports;
}

/** Whether all that is inside the call has to stay as it is too. */
export function keepsInsides(call: Call, facts: Facts, atTopLevel: boolean): boolean {
  const root = rootOf(call);
  return (
    isMockFactoryCall(call) ||
    (root.kind === 'name' && isReadWhole(root.name, facts)) ||
    (atTopLevel && copiesExports(call))
  );
}
