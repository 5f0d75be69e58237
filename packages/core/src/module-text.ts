// The text that introduces a file to the runtime.
import {
  HUB_KEY,
  VERSION,
  type Listed,
  type ModuleTable,
} from '@indirections/runtime/for-compilers';
import { hole, type Code } from './edits';
import { jsonLiteral, literal, type GuardText } from './guard-text';
import type { Binding } from './plan/exports';

const TAG = 'indirections-guards';

/** Matches built files that hold guards. It sits in a string, which a minifier leaves alone. */
export const GUARD_TAG = new RegExp(`${TAG}@\\d[\\w.+-]*:`);

declare const CONNECT_TEXT: string;

/** The folder `embedded`, as one function. */
export const CONNECT: string = CONNECT_TEXT;

export interface ModuleFacts {
  table: ModuleTable;
  bindings: Binding[];
  /** Statements that register the file's hoisted functions. */
  registrations: Code[];
  shadowsGlobalThis: boolean;
  /** Statements that are there to be read, and never run. */
  unreached?: string;
}

export const openingText = (text: GuardText): Code =>
  `var ${text.name('start')} = ${text.isSet(text.gate)} && ${text.gate}();`;

/** Node reads a CommonJS file's export names from each `module.exports… =` in its text, and a later one undoes `module.exports = require(…)`. */
const hiddenFromNode = (target: string): string =>
  target.replace(/^module\.exports\b/, 'module["exports"]');

/**
 * The gate starts out as a hoisted function that connects the file and then replaces itself.
 * So a function that an import cycle calls before the file's first line is caught too.
 */
export function closingText(text: GuardText, facts: ModuleFacts): Code {
  const { table, bindings, registrations, shadowsGlobalThis, unreached } = facts;
  const { gate, handle } = text;
  const [first, second] = [text.name('a'), text.name('b')];
  const reads = bindings.map(({ name, read = name }, index) => `case ${index}: return ${read};`);
  const writes = bindings.flatMap(({ name, read = name, write = read, fixed }, index) =>
    fixed ? [] : [`case ${index}: return ${hiddenFromNode(write)} = ${second};`],
  );
  if (unreached) writes.push(`case "never": ${unreached}`);
  const connectArguments = [
    shadowsGlobalThis ? '(function () {}).constructor("return this")()' : 'globalThis',
    `function (${first}) { ${gate} = ${first}; }`,
    `function (${first}) { switch (${first}) { ${reads.join(' ')} } }`,
    `function (${first}, ${second}) { switch (${first}) { ${writes.join(' ')} } }`,
    // Compiled to CommonJS, an anonymous default export is named `_default` without guards too.
    ...(table.sites.some((site) => site.renamed) ? ['typeof exports === "undefined"'] : []),
  ];
  return [
    `var ${handle}, ${text.name('end')} = ${handle}.loaded();`,
    `function ${gate}(${first}) {`,
    `${handle} = ${text.name('connect')}(${connectArguments.join(', ')});`,
    ...registrations,
    `return ${text.isSet(gate)} && ${gate}(${first}); }`,
  ].join(' ');
}

/** It uses nothing of the file, so it can be added after all compilers have run. The hole is for CONNECT. */
export function trailerText(
  { text, table }: { text: GuardText; table: ModuleTable },
  list: Listed[],
): Code {
  const calls = jsonLiteral(JSON.stringify(list));
  const tagged = jsonLiteral(`${TAG}@${VERSION}:${JSON.stringify(table)}`);
  return [
    `function ${text.name('connect')}(global, wire, read, write, keepsDefaultName) {`,
    `var hub = global.${HUB_KEY};`,
    `return (hub && hub.version === ${literal(VERSION)} && hub.connect || ${hole()})`,
    `(global, ${tagged}, ${calls}, ${literal(text.gate)}, wire, read, write, keepsDefaultName); }`,
  ].join(' ');
}
