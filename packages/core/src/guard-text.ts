// All the text that goes into the user's functions. docs/architecture.md gives the reasons.
import { createHash } from '@indirections/runtime/for-node';
import { mappedForIstanbul, hole, mapped, type Code } from './edits';
import { isIdentifier } from './tree';

/** A string literal that is safe on one line of any script. */
export const literal = (text: string): string =>
  JSON.stringify(text).replace(/[\u2028\u2029]|<(?=[/!])/g, (found) => {
    return `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`;
  });

/** In single quotes, since an engine scans a string without escapes much faster. */
export function jsonLiteral(text: string): string {
  const unescape = (found: string): string =>
    found === '\\"' ? '"' : found === "'" ? "\\'" : found;
  return `'${literal(text).slice(1, -1).replace(/\\.|'/g, unescape)}'`;
}

/** The arguments that tell the runtime which call this is. */
export interface CallFacts {
  index: number;
  /** The variable that holds the function, or its class or object. */
  home: string | undefined;
  receiver: string | undefined;
  args?: string;
  extra?: string;
}

function argumentList(...values: (string | number | undefined)[]): string {
  while (values.at(-1) === undefined) values.pop();
  return values.map((value) => value ?? 'void 0').join(', ');
}

export class GuardText {
  readonly suffix: string;
  /** A function while one of the file's guards has a rule, and undefined while all are idle. */
  readonly gate: string;
  /** Registers functions, and has the runtime's entry points as members. */
  readonly handle: string;
  constructor(path: string, source: string) {
    // Scripts share one scope, so two files must not share names.
    this.suffix = createHash('sha1').update(path).update(source).digest('hex').slice(0, 6);
    this.gate = this.name('gate');
    this.handle = this.name('own');
  }

  /** Not with a `$` first, which Svelte keeps for itself. */
  name(purpose: string): string {
    return `_${purpose}_${this.suffix}`;
  }

  /** `typeof` also covers a function that was sent away as text, where the name is undeclared. */
  isSet(name: string, keyword: Code = 'typeof'): Code {
    return `${keyword} ${name} === "function"`;
  }

  private ask(question: Code, { index, home, receiver, args, extra }: CallFacts): Code {
    const list = argumentList(index, home, receiver, args, extra);
    return `${this.gate}(${index}) && ${this.handle}.${question}(${list})`;
  }

  guard(call: CallFacts, kind: { async: boolean; generator: boolean }): Code {
    const keyword = kind.generator ? mapped('yield* ') : kind.async ? mapped('await ') : '';
    const test = `${this.isSet(this.gate)} && ${this.ask(mapped('enter'), call)}`;
    return `if (${test}) return ${keyword}${this.handle}.result();`;
  }

  /** The arrays keep the user's text out of the start of any branch, where coverage would count it. */
  skippable(call: CallFacts, name?: string): Code {
    const test = `${this.isSet(this.gate, mappedForIstanbul('typeof'))} && ${this.ask(mapped('skips'), call)}`;
    return `${mapped('(')}${test} ? [] : [(${this.named(name)}${mapped(')])[0]')}`;
  }

  skippableBlock(call: CallFacts): Code {
    return `if (!(${this.isSet(this.gate)} && ${this.ask(mapped('skips'), call)})) {${hole()}}`;
  }

  /** A helper, or in code that may be sent away as text, the helper or else `otherwise`. */
  private helper(name: string, otherwise: string, portable: boolean): Code {
    return portable
      ? `${mapped('(')}${this.isSet(name, mappedForIstanbul('typeof'))} ? ${name} : ${otherwise})`
      : mapped(name);
  }

  /** The hole, made to keep the name that it would have taken from where it is stored. */
  named(name: string | undefined): Code {
    if (name === undefined) return hole();
    const isPlain = isIdentifier(name) && name !== '__proto__';
    const [key, access] = isPlain
      ? [name, `.${name}`]
      : [`[${literal(name)}]`, `[${literal(name)}]`];
    return `${mapped(`{ ${key}: `)}${hole()}${mapped(` }${access}`)}`;
  }

  /** An expression that registers `value`, keeps it in `home`, and gives it back. */
  registered(value: Code, { index, home, extra }: Registration, portable: boolean): Code {
    // `Object(value)` is `value`, and `{}.constructor` finds `Object` whatever is shadowed.
    const callee = this.helper(this.handle, '{}.constructor', portable);
    // The outer parentheses are for `new function () {}`.
    const opening = mapped(home === undefined ? '(' : `(${home} = `);
    return `${opening}${callee}(${value}${mapped(`, ${argumentList(index, extra)}))`)}`;
  }

  /**
   * The same for the function in `a.b = () => {}`. V8 calls it `a.b` in a stack trace, but not once it
   * is an argument, unless an assignment around it settles the name first. Each target here adds
   * nothing to that name, and nor does a callee in parentheses.
   */
  registeredOnMember({ index, home, extra }: Registration): Code {
    const callee = this.helper(this.handle, '{}.constructor', true);
    const [before, after] =
      home === undefined ? ['[].prototype = ', ''] : [`({ 0: ${home} } = [`, '])[0]'];
    const closing = `${after}, ${argumentList(index, extra)}))`;
    return `${mapped('(')}${callee}${mapped(`(${before}`)}${hole()}${mapped(closing)}`;
  }

  /** For its effect alone, on a value that has a name. */
  registration(value: string, { index, home, extra }: Registration, portable: boolean): Code {
    const call = `${this.handle}(${argumentList(value, index, extra)})`;
    const kept = home === undefined ? call : `(${home} = ${call})`;
    return portable ? `${this.isSet(this.handle)} && ${kept}` : kept;
  }

  /** A function that calls a private member, or gives a private method, on its `this`. */
  privateAccess(key: string, role: string): string {
    return role === 'set'
      ? `function (value) { this.${key} = value; }`
      : `function () { return this.${key}; }`;
  }

  /** The directive lets coverage and `toString` hide it. An injector then goes on to the base class. */
  addedConstructor(guard: Code, isDerived: boolean): Code {
    const call = isDerived ? ` ${mappedForIstanbul('super')}(...arguments);` : '';
    return `${mapped('constructor')}() { "indirections"; ${guard}${call} }`;
  }

  /** A static field where it can be: more Babel configs refuse a static block. */
  firstStatic(registration: Code, asBlock: boolean): Code {
    return asBlock
      ? `static { ${registration}; }`
      : `static #${this.name('class')} = ${registration};`;
  }

  /** The name of a first parameter whose pattern has moved. `toString` reads the keys back. */
  patternName(keys: { key: string; isShorthand: boolean }[]): string {
    const listed = keys.map(({ key, isShorthand }) => (isShorthand ? key : `0${key}`));
    return `${this.name('arg0')}$${listed.join('$')}`;
  }
}

export interface Registration {
  index: number;
  home: string | undefined;
  extra?: string;
}

/** Matches a file that has been through either plugin. */
export const GUARDED_SOURCE = /\bfunction [$_]gate_[0-9a-f]{6}\(/;
