// Where tests can tell SWC's CommonJS from that of babel-jest.
import { walk, type Syntax } from '@indirections/core';
import { moveStatements, splitMap, withInlineMap } from '@indirections/swc-plugin/internal';

const EXPORT =
  /(?<=^ {4}for\(var name in all\))Object\.defineProperty(?=\(target, name, \{$)|^Object\.defineProperty(?=\(exports, "[^"]+", \{\n {4}enumerable: true,\n {4}get: )/gm;

/** As long as the name that it stands in for, so that the source map holds. */
const DEFINE = '_define_open_export__';

// An assigned value counts until the module assigns to its own variable.
const DEFINITION = `function ${DEFINE}(exports, key, getter) { var get = getter.get, define = function (read) {
  ({}).constructor.defineProperty(exports, key, { enumerable: true, configurable: true, get: read, set: function (value) {
    var own = get(); define(function () { return get() === own ? value : get(); }); } }); }; define(get); }`;

/** So that `jest.spyOn(namespace, 'key')` and an assignment work. */
function withOpenExports(code: string): string {
  const opened = code.replace(EXPORT, DEFINE);
  if (opened === code) return code;
  const mapAt = opened.lastIndexOf('\n//# sourceMappingURL=');
  return `${opened.slice(0, mapAt)}\n${DEFINITION}${opened.slice(mapAt)}`;
}

const MOCKING = /^(_globals\d*\.)?jest\s*\.(?:mock|unmock|deepUnmock|(?:en|dis)ableAutomock)\(/;
const IMPORT = /^(?:const|var) _globals\d* = .*require\("@jest\/globals"\)/;

const isConstant = (node: Syntax.Node): boolean =>
  node.kind === 'literal' ||
  (node.kind === 'data' && node.children.every(isConstant)) ||
  (node.kind === 'object' &&
    node.entries.every(({ key, value }) => key?.text && isConstant(value!)));

/** SWC moves only the calls of the global `jest` up, and no constant that a factory uses. */
function hoisted(statements: Syntax.Node[], code: string): Syntax.Node[] {
  const written = ({ start, end }: Syntax.Node): string => code.slice(start, end);
  const calls = statements.filter((node) => MOCKING.test(written(node)));
  const used = new Set<string>();
  for (const call of calls)
    walk(call, (node) => void (node.kind === 'name' && used.add(node.name)));
  const isNeeded = (node: Syntax.Node): boolean =>
    node.kind === 'variables' &&
    node.declarators.every(({ value }) => value && isConstant(value)) &&
    node.declarators.some(({ target }) => target.kind === 'name' && used.has(target.name));
  const imports = statements.filter((node) => IMPORT.test(written(node)));
  return calls.length > 0 ? [...imports, ...statements.filter(isNeeded), ...calls] : [];
}

export function asBabelJestWould(compiled: string): string {
  if (!/\bjest\s*\.(?:mock|unmock|deepUnmock|\w+Automock)\(/.test(compiled))
    return withOpenExports(compiled);
  const { code, map } = moveStatements(splitMap({ code: compiled }), hoisted);
  return withOpenExports(withInlineMap(code, map!));
}
