// The text that leads calls through the file's router. docs/architecture.md gives the reasons.
import type { CallForm } from '@indirections/runtime/protocol';
import { mappedForIstanbul, mapped, type Code } from '../edits';
import { jsonLiteral, type GuardText } from '../guard-text';

/** For a function that was sent away as text, where there is no router. */
const IDENTITY = 'function (v) { return v; }';

/** Where calls stand, as far as their text depends on it. */
export interface Frame {
  /** A function or static block has variables of its own. A parameter list or a field has none. */
  kind: 'file' | 'body' | 'bare';
  /** The routes that it takes: for `c`allees, `a`rguments and `n`ew. */
  routes: Set<'c' | 'a' | 'n'>;
  temporaries: number;
}

export const newFrame = (kind: Frame['kind']): Frame => ({
  kind,
  routes: new Set(),
  temporaries: 0,
});

/** Maps the first token of `code`, without which coverage drops the user's statement around it. */
export const startingAt = (code: Code, at?: number): Code =>
  code.replace(/^(\(|[\w$]+)(typeof\b)?/, (_, first: string, keyword?: string) => {
    return mapped(first, at) + (keyword ? mappedForIstanbul(keyword) : '');
  });

export class RouteText {
  private readonly calls = new Map<string, number>();
  private readonly router: string;
  private readonly anyRoute: string;
  /** Ends the short names within functions, so that none is a name of the user's. */
  private readonly mark: string;

  constructor(
    private readonly text: GuardText,
    source: string,
  ) {
    this.router = text.name('via');
    this.anyRoute = text.name('any');
    this.mark = /\b_[acnt]\d*\$/.test(source) ? `_${text.suffix}` : '$';
  }

  get isUsed(): boolean {
    return this.calls.size > 0;
  }

  /** The number of a call in the file's list. */
  numberOf(form: CallForm, written: string): number {
    const entry = form + written;
    if (!this.calls.has(entry)) this.calls.set(entry, this.calls.size);
    return this.calls.get(entry)!;
  }

  private orIdentity(name: string): string {
    return `typeof ${name} === "function" ? ${name} : ${IDENTITY}`;
  }

  /** The expression that gives the route for a callee of this form, or for an argument. */
  route(frame: Frame, form: CallForm | 'argument'): string {
    if (frame.kind === 'file') return this.anyRoute;
    if (frame.kind === 'bare' || form === 'b') return `(${this.orIdentity(this.anyRoute)})`;
    const route = form === 'argument' ? 'a' : form === 'n' ? 'n' : 'c';
    frame.routes.add('c').add(route);
    return `_${route}${this.mark}`;
  }

  temporary(frame: Frame, depth: number): string {
    frame.temporaries = Math.max(frame.temporaries, depth + 1);
    const name = `t${depth || ''}`;
    return frame.kind === 'file' ? this.text.name(name) : `_${name}${this.mark}`;
  }

  temporariesOf(frame: Frame): string[] {
    return Array.from({ length: frame.temporaries }, (_, depth) => this.temporary(frame, depth));
  }

  /** Declares what the calls in `frame` use. */
  declarations(frame: Frame): Code {
    const router = `_c${this.mark}`;
    const list = this.temporariesOf(frame);
    for (const route of frame.routes) {
      const value =
        route === 'c' ? this.orIdentity(this.router) : `${router}.${route} || ${router}`;
      list.push(`_${route}${this.mark} = ${value}`);
    }
    return list.length > 0 ? `var ${list.join(', ')};` : '';
  }

  /** Hoisted, since an import cycle may call a function before the file's first line. */
  closing(file: Frame): Code {
    const { router, anyRoute, text } = this;
    const calls = jsonLiteral(JSON.stringify([...this.calls.keys()]));
    const handle = `(${text.handle} || (${text.gate}(), ${text.handle}))`;
    return [
      this.declarations(file),
      `function ${router}(a, b, c) { return ${anyRoute}(a, b, c); }`,
      `function ${anyRoute}(a, b, c) { return (${router} = ${handle}.routes(${calls})).any(a, b, c); }`,
    ].join(' ');
  }
}
