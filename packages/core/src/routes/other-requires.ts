// A bundler follows `require` under other names too, where it can see from the text that they hold it:
//
//   const load = createRequire(import.meta.url); load('./a.js');
//   (function (load) { load('./a.js'); }).call(this, require);
import type { Call, Node } from '../syntax';
import { dottedNameOf, lastName, walk } from '../tree';

const makesRequire = (node: Node | undefined): boolean =>
  node?.kind === 'call' && lastName(node.callee) === 'createRequire';

/** The parameter that `call` hands `require` to, where the function stands in the call. */
function parameterGivenRequire({ callee, args }: Call): string | undefined {
  const fn = callee.kind === 'member' ? callee.object : callee;
  const at = args.findIndex((each) => each.kind === 'name' && each.name === 'require');
  const target = fn.kind === 'function' && fn.parameters[at - Number(fn !== callee)]?.target;
  return at >= 0 && target && target.kind === 'name' ? target.name : undefined;
}

/** Gives a test of whether a call makes, passes on or uses such a `require`. */
export function otherRequiresIn(program: Node): (call: Call) => boolean {
  const names = new Set<string | undefined>();
  walk(program, (node) => {
    if (node.kind === 'call') names.add(parameterGivenRequire(node));
    for (const { target, value } of node.kind === 'variables' ? node.declarators : [])
      if (target.kind === 'name' && makesRequire(value)) names.add(target.name);
  });
  return (call) => {
    const usesOne = names.has(dottedNameOf(call.callee)?.[0] ?? '');
    return usesOne || makesRequire(call) || parameterGivenRequire(call) !== undefined;
  };
}
