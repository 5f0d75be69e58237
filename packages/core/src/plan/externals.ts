// Which expressions may be a built-in or come from a package. The runtime decides by the value,
// so a wrong yes costs a little time and nothing else.
import type { Call, Node } from '../syntax';
import { chainOf, namesIn } from '../tree';
import type { Facts } from './facts';

/** Taken for the platform's wherever they stand, so that `this.fs` and a parameter `fetch` count. */
const WELL_KNOWN = new Set(
  `globalThis global window process console performance crypto navigator document localStorage
  Date Math JSON URL Buffer Promise fetch setTimeout setInterval setImmediate clearTimeout
  clearInterval clearImmediate queueMicrotask fs os`.split(/\s+/),
);

/** Undeclared, but not globals. */
const NOT_GLOBAL =
  /^(?:this|super|import|import\.meta|new\.target|arguments|module|exports|undefined)$/;

/** Not a relative path, and none of the usual aliases for one. */
export const isPackage = (source: string): boolean => /^(?:@[\w.-]+\/)?\w/.test(source);

const MOST_ALIAS_PASSES = 6;

const lastName = (node: Node): string =>
  (node.kind === 'name' ? node.name : node.kind === 'member' ? node.key.text : '') ?? '';

export class Externals {
  private readonly names = new Set<string>();
  private readonly keys = new Set<string>(WELL_KNOWN);

  /** `counts` picks the imports to follow. A file of the project may re-export a built-in. */
  constructor(
    private readonly facts: Facts,
    counts: (source: string) => boolean = () => true,
  ) {
    for (const name of WELL_KNOWN) this.names.add(name);
    for (const [name, source] of facts.imports) if (counts(source)) this.names.add(name);
    for (let pass = 0, known = -1; pass < MOST_ALIAS_PASSES && known < this.size; pass++) {
      known = this.size;
      this.followAliases();
    }
  }

  private get size(): number {
    return this.names.size + this.keys.size;
  }

  private mark(target: Node): void {
    if (target.kind === 'member' && target.key.text) this.keys.add(target.key.text);
    for (const { name } of namesIn(target)) this.names.add(name);
  }

  private followAliases(): void {
    for (const flow of this.facts.flows) {
      if (!this.includes(flow.value)) continue;
      if ('key' in flow) this.keys.add(flow.key);
      else this.mark(flow.target);
    }
    for (const { key, target } of this.facts.parts) {
      if (key?.text !== undefined && this.keys.has(key.text)) this.mark(target);
    }
  }

  /** `require('x')`, `import('x')`, a compiler's helper around one, or a `require` under another name. */
  private loadsModule({ callee, args }: Call): boolean {
    if (/require|^import$|^getBuiltinModule$/i.test(lastName(callee))) return true;
    const [first] = args;
    if (first?.kind === 'call') return /^_/.test(lastName(callee)) && this.loadsModule(first);
    return first?.kind === 'literal' && first.text?.startsWith('node:') === true;
  }

  /** For `promisify(source)` and `source.bind(receiver)`: the external `source`. */
  sourceOf({ callee, args }: Call): Node | undefined {
    if (args.length !== 1) return undefined;
    const isBind = callee.kind === 'member' && callee.key.text === 'bind';
    const source = isBind ? callee.object : lastName(callee) === 'promisify' ? args[0] : undefined;
    return source && chainOf(source) && this.includes(source) ? source : undefined;
  }

  includes(node: Node): boolean {
    switch (node.kind) {
      case 'name':
        return (
          this.names.has(node.name) ||
          (!this.facts.declared.has(node.name) && !NOT_GLOBAL.test(node.name))
        );
      case 'member':
        return this.keys.has(node.key.text ?? '') || this.includes(node.object);
      case 'choice':
        return node.children.some((child) => this.includes(child));
      case 'call':
        return !node.isNew && (this.loadsModule(node) || this.sourceOf(node) !== undefined);
      default:
        return false;
    }
  }
}
