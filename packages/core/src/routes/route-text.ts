// The text that leads calls through the file's router. docs/architecture.md gives the reasons.
import type { CallForm, UseForm } from '@indirections/runtime/for-compilers';
import { mappedForIstanbul, mapped, type Code } from '../edits';
import type { GuardText } from '../guard-text';
import type { Facts } from '../plan/facts';
import { CallList } from './call-list';

/** For a function that was sent away as text, where there is no router. */
const IDENTITY = { es5: 'function(v){return v}', arrow: 'v=>v' };

/** Where calls stand, as far as their text depends on it. */
export interface Frame {
  /** A function or static block has variables of its own. A parameter list or a field has none. */
  kind: 'file' | 'body' | 'bare';
  /** The routes that it takes: `c` for callees and arguments, and members of that. */
  routes: Set<string>;
  temporaries: number;
  /** It is async or a generator, so its variables may live long. */
  mayPause: boolean;
}

export const newFrame = (kind: Frame['kind'], mayPause = false): Frame => ({
  kind,
  mayPause,
  routes: new Set(),
  temporaries: 0,
});

/** Maps the first token of `code`, without which coverage drops the user's statement around it. */
export const startingAt = (code: Code, at?: number): Code =>
  code.replace(/^(\(|[\w$]+)(typeof\b)?/, (_, first: string, keyword?: string) => {
    return mapped(first, at) + (keyword ? mappedForIstanbul(keyword) : '');
  });

export class RouteText {
  readonly list: CallList;
  private readonly router: string;
  private readonly anyRoute: string;
  /** Ends the short names within functions, so that none is a name of the user's. */
  private readonly mark: string;

  constructor(
    private readonly text: GuardText,
    readonly source: string,
    { declared, usesEval }: Facts,
    private readonly mayUseArrows: boolean,
  ) {
    this.list = new CallList(source);
    this.router = text.name('r');
    this.anyRoute = text.name('y');
    // In Babel's tree, another plugin may have declared names that no text has.
    const taken = [source, ...declared.keys()].join(' ').match(/\b_[cdeint]\d*(?!\w)\$?/g) ?? [];
    const isFree = (mark: string): boolean =>
      !taken.some((name) => name.endsWith('$') === (mark === '$'));
    this.mark = (usesEval ? [] : ['', '$']).find(isFree) ?? `_${text.suffix}`;
  }

  private orIdentity(name: string): string {
    return `${this.text.isSet(name)}?${name}:${IDENTITY[this.mayUseArrows ? 'arrow' : 'es5']}`;
  }

  /** The expression that gives the route for a callee of this form, or for an argument. */
  route(frame: Frame, form: CallForm | UseForm | 'argument'): string {
    if (frame.kind === 'file') return this.anyRoute;
    if (frame.kind === 'bare' || form === 'b' || form === 'w')
      return `(${this.orIdentity(this.anyRoute)})`;
    const route = /^[ndie]$/.test(form) ? form : 'c';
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
      const value = route === 'c' ? this.orIdentity(this.router) : `${router}.${route}||${router}`;
      list.push(`_${route}${this.mark}=${value}`);
    }
    return list.length > 0 ? `var ${list.join()};` : '';
  }

  /** Makes the router, so that no later call passes through `closing`, where a debugger would stop. */
  opening(): Code {
    return `var ${this.text.name('q')}=${this.anyRoute}();`;
  }

  /** Hoisted, since an import cycle may call a function before the file's first line. */
  closing(file: Frame): Code {
    const { router, anyRoute, text } = this;
    const handle = `(${text.handle}||(${text.gate}(),${text.handle}))`;
    return [
      this.declarations(file),
      `function ${router}(a,b,c){return ${anyRoute}(a,b,c,1)}`,
      `function ${anyRoute}(a,b,c,d){return(${router}=${handle}.routes(${router})).any(a,b,c,d?void 0:${anyRoute})}`,
    ].join('');
  }
}
