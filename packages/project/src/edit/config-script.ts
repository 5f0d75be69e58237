// Edits a config file that is code. Only text is added, so its comments and layout stay.
import { lineEndOf } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { isOfType, parse, textIn, type Parsed, type Raw } from '@indirections/swc-plugin/internal';
import MagicString from 'magic-string';
import { Refusal } from './changes';
import {
  defaultExportIn,
  isFunction,
  isObjectOrList,
  isPreamble,
  keyOf,
  moduleExportsIn,
  propertiesOf,
  resultsOf,
  valuesOf,
} from './config-tree';

const WRAPPERS = [
  'ParenthesisExpression',
  'TsAsExpression',
  'TsSatisfiesExpression',
  'TsNonNullExpression',
  'TsConstAssertion',
] as const;

export class ConfigScript {
  readonly text: MagicString;
  /** What the file exports as its config. */
  readonly exported: Raw;
  readonly isEsModule: boolean;
  /** The statement that exports it. */
  private readonly statement: Raw;
  readonly parsed: Parsed;
  private readonly imported = new Set<string>();

  constructor(
    private readonly source: string,
    file: string,
  ) {
    const parsed = attempt(() => parse(source, file));
    if (!parsed) throw new Refusal('it has a syntax error');
    const { statements } = (this.parsed = parsed);
    const exported = statements.map(defaultExportIn).find(Boolean);
    const found = exported ?? statements.map(moduleExportsIn).findLast(Boolean);
    if (!found) throw new Refusal('it has no `export default` and no `module.exports =`');
    this.exported = found;
    this.statement = statements.find(
      (each) => (defaultExportIn(each) ?? moduleExportsIn(each)) === found,
    )!;
    this.isEsModule = exported !== undefined;
    this.text = new MagicString(source);
  }

  private start(node: Raw): number {
    return this.parsed.offsetOf(node.span.start);
  }

  private end(node: Raw): number {
    return this.parsed.offsetOf(node.span.end);
  }

  /** A string in the file's own kind of quotes. */
  quoted(text: string): string {
    const isDouble =
      /^\s*(?!\/[/*]|\*)[^'\n]*"/m.test(this.source) &&
      !/^\s*(?!\/[/*]|\*)[^"\n]*'/m.test(this.source);
    const json = JSON.stringify(text);
    return isDouble || text.includes("'") ? json : `'${json.slice(1, -1)}'`;
  }

  /** The expression that `node` stands for, through parentheses, types and variables. */
  resolve(node: Raw, seen = new Set<Raw>()): Raw {
    if (isOfType(node, ...WRAPPERS)) return this.resolve(node.expression, seen);
    if (node.type === 'AwaitExpression') return this.resolve(node.argument, seen);
    if (node.type !== 'Identifier' || seen.has(node)) return node;
    const values = valuesOf(node.value, this.parsed.statements);
    const value = values.length === 1 ? values[0] : undefined;
    return value ? this.resolve(value, seen.add(node)) : node;
  }

  /** The expressions that may turn out to be the config: what a function returns or a helper is given. */
  alternatives(given: Raw): Raw[] {
    const node = this.resolve(given);
    let inner: Raw[] = [];
    if (isFunction(node)) {
      inner = resultsOf(node);
    } else if (node.type === 'ConditionalExpression') {
      inner = [node.consequent, node.alternate];
    } else if (node.type === 'CallExpression') {
      const args = (node.arguments ?? []).map(({ expression }) => this.alternatives(expression));
      const objects = args.filter((list) => list.every(isObjectOrList));
      const chosen = textIn(node.callee) === 'mergeConfig' ? objects.at(-1) : objects[0];
      if (chosen) return chosen;
    }
    if (inner.length > 0) return inner.flatMap((each) => this.alternatives(each));
    return [isObjectOrList(node) ? node : given];
  }

  /** The value that an object literal gives `key`. For a shorthand, the name. */
  property(object: Raw | undefined, key: string): Raw | undefined {
    const found = (object && propertiesOf(this.resolve(object)))?.findLast(
      (each) => keyOf(each) === key,
    );
    return found?.type === 'KeyValueProperty' ? found.value : found;
  }

  /** Whether something that cannot be read here may set any key. */
  isOpen(object: Raw): boolean {
    return !propertiesOf(object)?.every((each) => keyOf(each) !== undefined);
  }

  wrap(node: Raw, before: string, after: string): void {
    this.text.prependRight(this.start(node), before).appendLeft(this.end(node), after);
  }

  /** Whether code that runs after the export could still change it. */
  get mayChangeLater(): boolean {
    const { statements } = this.parsed;
    const later = statements.slice(statements.indexOf(this.statement) + 1);
    const isReachable = !this.isEsModule || this.exported.type === 'Identifier';
    return (
      isReachable &&
      later.some(({ type }) => !/^(?:FunctionDeclaration|EmptyStatement|Ts|Import)/.test(type))
    );
  }

  /** Wraps the config as it is once the whole file has run. */
  wrapExport(before: string, after: string): void {
    if (!this.mayChangeLater) return this.wrap(this.exported, before, after);
    const { source, statement, exported } = this;
    const lineEnd = lineEndOf(source);
    const semicolon = /;\s*$/m.test(source) ? ';' : '';
    const [start, end] = [this.start(statement), this.start(exported)];
    const moved = `${source.slice(start, end)}${before}${source.slice(end, this.end(exported))}`;
    const line = this.isEsModule ? moved : `module.exports = ${before}module.exports`;
    // A module has one default export, so that one moves.
    if (this.isEsModule) this.text.remove(start, this.end(statement));
    this.text.append(
      `${source.endsWith('\n') ? '' : lineEnd}${line}${after}${semicolon}${lineEnd}`,
    );
  }

  /** Adds `item` at the start of an object or array, on a line of its own where the others have one. */
  insertFirst(holder: Raw, item: string): void {
    const offset = this.start(holder) + 1;
    const rest = this.source.slice(offset);
    const lineStart = /^([ \t]*(?:\/\/.*)?)(\r?\n)\s*?([ \t]*)\S/.exec(rest);
    if (lineStart) {
      const [, comment = '', lineEnd = '', indent = ''] = lineStart;
      this.text.appendLeft(offset + comment.length, `${lineEnd}${indent || '  '}${item},`);
    } else if (/^[\]}]/.test(rest)) {
      this.text.appendLeft(offset, rest[0] === '}' ? ` ${item} ` : item);
    } else {
      this.text.appendLeft(offset, rest[0] === ' ' ? ` ${item},` : `${item}, `);
    }
  }

  /** Puts `item` first in the list under `key`. `spreads` is for a tool that takes no list in a list. */
  addToList(object: Raw, key: string, item: string, spreads: boolean): void {
    const value = this.property(object, key);
    if (!value) return this.insertFirst(object, `${key}: [${item}]`);
    if (value.type === 'ArrayExpression') return this.insertFirst(value, item);
    const name = propertiesOf(object)?.includes(value) ? `${key}: ` : '';
    const isFlat = !spreads || value.type === 'StringLiteral';
    this.wrap(value, `${name}[${item}, `, isFlat ? ']' : '].flat()');
  }

  /** `names` is what stands after `import`. */
  addImport(names: string, from: string): void {
    if (this.imported.has(names)) return;
    this.imported.add(names);
    const { source } = this;
    const lineEnd = lineEndOf(source);
    const semicolon = /;\s*$/m.test(source) ? ';' : '';
    const line = this.isEsModule
      ? `import ${names} from ${this.quoted(from)}${semicolon}`
      : `const ${names} = require(${this.quoted(from)})${semicolon}`;
    const { statements } = this.parsed;
    const last = statements[statements.findIndex((node) => !isPreamble(node)) - 1];
    if (last) {
      const comment = /^[ \t]*\/\/.*/.exec(source.slice(this.end(last)))?.[0] ?? '';
      this.text.appendLeft(this.end(last) + comment.length, lineEnd + line);
      return;
    }
    // Some comments count only at the top of a file. Others belong to the statement after them.
    const head =
      /^(?:\s*(?:#!.*|\/\/\/.*|\/\/ *@ts-.*|\/\* *eslint(?:(?!\*\/)[^])*\*\/|\/\*(?:(?!\*\/)[^])*@jest-(?:(?!\*\/)[^])*\*\/|(?:(?:\/\/.*\r?\n)*\/\/.*|\/\*(?:(?!\*\/)[^])*\*\/)(?=\r?\n\r?\n))\r?\n)*(?:\r?\n)*/;
    this.text.appendLeft(head.exec(source)![0].length, line + lineEnd + lineEnd);
  }
}
