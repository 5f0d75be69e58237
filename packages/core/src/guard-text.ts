// All the text that goes into the user's functions. docs/architecture.md gives the reasons.
// It has no spaces to spare, since some runners compile it again for each test file.
import { createHash } from '@indirections/runtime/for-node';
import { countedAs, hole, mapped, mappedForIstanbul, textOf, type Code } from './edits';
import type { FunctionNode } from './syntax';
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
  /** `arguments`, or an array of the parameters that ends with an array of the further arguments. */
  args?: string;
  extra?: string;
}

function argumentList(...values: (string | number | undefined)[]): string {
  while (values.at(-1) === undefined) values.pop();
  return values.map((value) => value ?? 'void 0').join();
}

/** `Object(value)` is `value`, and this finds `Object` whatever is shadowed. */
const KEEPS_VALUE = '{}.constructor';

/** A variable of one function that holds the file's handle. It is declared only where it is used. */
export interface Registrar {
  isUsed: boolean;
}

/** Where a registration stands. */
export interface Reach {
  /** Inside a function or class, whose text may be sent to where the file's helpers are not. */
  portable: boolean;
  /** Absent in a parameter list, and in a class outside its methods. */
  registrar?: Registrar;
}

/** A suffix is a digit and four digits or letters, as in `_g3k2px`. */
const SUFFIX_COUNT = 10 * 36 ** 4;

export class GuardText {
  readonly suffix: string;
  /** A function while one of the file's guards has a rule, and undefined while all are idle. */
  readonly gate: string;
  /** Registers functions, and has the runtime's entry points as members. */
  readonly handle: string;
  constructor(path: string, source: string) {
    // Scripts share one scope, so two files must not share names.
    const hash = createHash('sha1').update(path).update(source).digest().readUInt32BE();
    this.suffix = (hash % SUFFIX_COUNT).toString(36).padStart(5, '0');
    this.gate = this.name('g');
    this.handle = this.name('h');
  }

  /** Not with a `$` first, which Svelte keeps for itself. The names that stand in each function have one letter. */
  name(purpose: string): string {
    return `_${purpose}${purpose.length > 1 ? '_' : ''}${this.suffix}`;
  }

  /** `typeof` also covers a function that was sent away as text, where the name is undeclared. */
  isSet(name: string, keyword: Code = 'typeof'): Code {
    return `${keyword} ${name}=="function"`;
  }

  /** A call takes a register in each frame for each of its arguments, so the gate gives the function to call. */
  private ask(opening: string, { index, home, receiver, args, extra }: CallFacts): Code {
    const list = argumentList(args, receiver, home, extra);
    return `${this.gate}(${mapped(`${index})${opening}`)}${list})`;
  }

  guard(call: CallFacts, kind: { async: boolean; generator: boolean }): Code {
    const keyword = kind.generator ? mapped('yield* ') : kind.async ? mapped('await ') : '';
    const test = `${this.isSet(this.gate)}&&${this.ask('(', call)}`;
    return `if(${test})return ${keyword}${this.handle}.result();`;
  }

  /** Follows the guard of a function that may pause, whose variables live as long as the pause. */
  release(holder: string, keptCount: number): string {
    return holder === 'arguments'
      ? `while(arguments.length>${keptCount})delete arguments[--arguments.length];`
      : `${holder}.length=0;`;
  }

  /** The arrays keep the user's text out of the start of any branch, where coverage would count it. */
  skippable(call: CallFacts, name?: string): Code {
    const test = `${this.isSet(this.gate, mappedForIstanbul('typeof'))}${countedAs()}&&${this.ask('.skips(', call)}`;
    // V8 joins neighbouring branches that have one count, so the user's text may be in any of the three.
    return `${mapped('(')}${test}${countedAs()}?[]${countedAs()}:[(${this.named(name)}${mapped(')])[0]')}`;
  }

  skippableBlock(call: CallFacts): Code {
    const test = `${this.isSet(this.gate)}&&${this.ask('.skips(', call)}`;
    return `if(!(${test}))${countedAs()}{${hole()}}`;
  }

  /** For the start of a function. A test further down would make V8 count the dead code after it as covered. */
  registrarDeclaration(): string {
    return `var ${this.name('o')}=${this.isSet(this.handle)}?${this.handle}:${KEEPS_VALUE};`;
  }

  /** The function that registers a value, or where the text was sent away, one that only gives it back. */
  private register({ portable, registrar }: Reach): Code {
    if (!portable) return mapped(this.handle);
    if (registrar) {
      registrar.isUsed = true;
      return mapped(this.name('o'));
    }
    const test = this.isSet(this.handle, mappedForIstanbul('typeof'));
    return `${mapped('(')}${test}?${this.handle}:${KEEPS_VALUE})`;
  }

  /** The hole, made to keep the name that it would have taken from where it is stored. */
  named(name: string | undefined): Code {
    if (name === undefined) return hole();
    const isPlain = isIdentifier(name) && name !== '__proto__';
    const [key, access] = isPlain
      ? [name, `.${name}`]
      : [`[${literal(name)}]`, `[${literal(name)}]`];
    return `${mapped(`{${key}:`)}${hole()}${mapped(`}${access}`)}`;
  }

  /** An expression that registers `value`, keeps it in `home`, and gives it back. */
  registered(value: Code, { index, home, extra }: Registration, reach: Reach): Code {
    // The outer parentheses are for `new function () {}`.
    const opening = mapped(home === undefined ? '(' : `(${home}=`);
    return `${opening}${this.register(reach)}(${value}${mapped(`,${argumentList(index, extra)}))`)}`;
  }

  /**
   * The same, with `home` in a scope of its own: `(home => home = own(() => {}, 1))()`. Closures that
   * share a scope keep all of its variables alive, so one of them would keep the others.
   */
  registeredApart(
    fn: FunctionNode,
    storedAs: string | undefined,
    registration: Registration,
    reach: Reach,
  ): Code {
    const { home } = registration;
    const inner = this.registered(
      this.named(fn.name === undefined ? storedAs : undefined),
      { ...registration, home: undefined },
      reach,
    );
    const [head, tail] =
      fn.form === 'arrow' ? [`${home}=>${home}=`, ''] : [`function(${home}){return ${home}=`, '}'];
    return `${mapped('(')}${countedAs({ makes: fn.name ?? storedAs ?? '' })}${head}${inner}${tail}${mapped(')()')}`;
  }

  /** The same for an object. Its methods are filed under an empty object, so that none keeps the real one alive. */
  registeredObject({ index, home, extra }: Registration, reach: Reach): Code {
    const filed = home === undefined ? extra : `${extra ?? 'void 0'},${home}={}`;
    return this.registered(hole(), { index, home: undefined, extra: filed }, reach);
  }

  /**
   * The same for the function in `a.b = () => {}`. V8 calls it `a.b` in a stack trace, but not once it
   * is an argument, unless an assignment around it settles the name first. Each target here adds
   * nothing to that name, and nor does a callee in parentheses.
   */
  registeredOnMember({ index, home, extra }: Registration, reach: Reach): Code {
    const callee = `${mapped('((0,')}${this.register(reach)}${mapped(')')}`;
    const [before, after] =
      home === undefined ? ['[].prototype=', ''] : [`({0:${home}}=[`, '])[0]'];
    const closing = `${after},${argumentList(index, extra)}))`;
    return `${callee}${mapped(`(${before}`)}${hole()}${mapped(closing)}`;
  }

  /** For its effect alone, on a value that has a name. */
  registration(value: string, { index, home, extra }: Registration, reach: Reach): Code {
    const { portable, registrar } = reach;
    const callee = portable && registrar ? textOf(this.register(reach)) : this.handle;
    const call = `${callee}(${argumentList(value, index, extra)})`;
    const kept = home === undefined ? call : `${home}=${call}`;
    return portable && !registrar ? `${this.isSet(this.handle)}&&(${kept})` : kept;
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
  firstStatic(registration: Code, asBlock: boolean, startsAt: number | undefined): Code {
    const member = asBlock
      ? `static { ${registration}; }`
      : `static #${this.name('class')} = ${registration};`;
    return countedAs({ startsAt }) + member;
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

/** Matches a file that has been through either plugin, of this release or an earlier one. */
export const GUARDED_SOURCE = /\bfunction (?:_g(\d[\da-z]{4})\(_a\1\)|[$_]gate_[0-9a-f]{6}\()/;
