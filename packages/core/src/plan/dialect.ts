import type { Node } from '../syntax';
import { dottedNameOf } from '../tree';
import type { Facts } from './facts';

/** What the compiler that comes after the guards needs of them. */
export interface Dialect {
  /** The guards go into its output, so the file's hoisted functions are registered by a function that is added there. */
  registersLater?: boolean;
  /** It compiles to CommonJS, and cannot follow a variable of ours that is exported. */
  assignsExports?: boolean;
  /** What it names an anonymous default export in CommonJS, where that is not `_default`. */
  defaultNames?: { declaration: string; expression: string | undefined };
  /** It can compile a static block for any target, which it cannot do for a private field. */
  staticBlocks?: boolean;
  /** It keeps `arguments` in such functions only where its type checker has seen it used. */
  losesArguments?: { async: boolean; generator: boolean };
  /** It reads the calls of what is imported from these, which so have to stand as they were written. */
  readsImports?: RegExp;
  /** The packages whose calls it evaluates, with their arguments and the constants that those name. */
  evaluatesImports?: RegExp;
  /** It reads the exports of these names from the text, and wants each to be a `const`. */
  readsExports?: RegExp;
  /** It moves a function with such a directive to the top level, and refuses `this` and `arguments` in it. */
  movesFunctionsWith?: RegExp;
  /** Of those, the directives for which it puts a cache around the function. */
  cachesFunctionsWith?: RegExp;
}

const COMPILE_TIME: [file: RegExp, name: RegExp][] = [
  [/\.svelte(?:\.\w+)*$/, /^\$/],
  [/\.vue$/, /^(?:define[A-Z]\w*|withDefaults)$/],
];

/** A call that the compiler reads or takes away, and that has to stand exactly as it was written. */
export function isCompileTime(node: Node | undefined, path: string, facts: Facts): boolean {
  const name = node?.kind === 'call' ? dottedNameOf(node.callee)?.[0] : undefined;
  if (facts.readByCompiler.has(name!)) return true;
  if (name === undefined || (facts.declared.has(name) && facts.imports.get(name) !== 'vue')) {
    return false;
  }
  return COMPILE_TIME.some(([file, names]) => file.test(path) && names.test(name));
}
