// A file's list of its callees, and of the values whose source the engine may quote.
import type { CallForm, Listed, UseForm } from '@indirections/runtime/for-compilers';
import type { Node } from '../syntax';
import type { Use } from './uses';
import { Wording, type CompiledNames } from './wording';

interface Entry {
  form: CallForm | UseForm;
  node: Node | undefined;
  written: string;
  use: Use | undefined;
  isImported: boolean;
}

export class CallList {
  private readonly numbers = new Map<string, number>();
  private readonly all: Entry[] = [];
  private readonly wording: Wording;

  constructor(private readonly source: string) {
    this.wording = new Wording(source);
  }

  get isEmpty(): boolean {
    return this.all.length === 0;
  }

  /** Every word in the list, which takes in each name that it quotes. */
  get words(): Set<string> {
    return new Set(this.all.flatMap(({ written }) => written.match(/(?<![.\w$])[\w$]+/g) ?? []));
  }

  numberOf(form: CallForm | UseForm, node?: Node, use?: Use, isImported = false): number {
    const written = node ? this.wording.of(node) : '';
    const key = use ? [form, written, ...use.around].join('\n') : form + written;
    if (!this.numbers.has(key))
      this.numbers.set(key, this.all.push({ form, node, written, use, isImported }) - 1);
    return this.numbers.get(key)!;
  }

  entries(names?: CompiledNames): Listed[] {
    const compiled = names?.size ? new Wording(this.source, names) : undefined;
    return this.all.map(({ form, node, written, use, isImported }) => {
      const isUse = use?.form === form;
      const quoted =
        node && compiled ? compiled[isUse || form === 'n' ? 'of' : 'ofCallee'](node) : written;
      const entry = isUse ? form : (isImported ? form.toUpperCase() : form) + written;
      return use || quoted !== written
        ? [entry, quoted, ...(use?.around ?? (['', ''] as const))]
        : entry;
    });
  }
}
