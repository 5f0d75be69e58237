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
  `var ${text.name('b')}=${text.isSet(text.gate)}&&${text.gate}();`;

/** Node reads a CommonJS file's export names from each `module.exports… =` in its text, and a later one undoes `module.exports = require(…)`. */
const hiddenFromNode = (target: string): string =>
  target.replace(/^module\.exports\b/, 'module["exports"]');

/** `function (index, writes, value)`, which reads or assigns one of the file's variables. */
function accessorText(bindings: Binding[], unreached = ''): string {
  const texts = bindings.flatMap(({ name, read = name, write = read }) => [read, write]);
  const used = new Set([...texts, unreached].join(' ').match(/[\w$]+/g));
  const unused = (name: string): string => (used.has(name) ? unused(`_${name}`) : name);
  const [index, writes, value] = ['i', 'w', 'v'].map(unused);
  const cases = bindings.map(({ name, read = name, write = read, fixed }, at) => {
    const assigned = fixed ? '' : `${writes}?${hiddenFromNode(write)}=${value}:`;
    return `case ${at}:return ${assigned}${read};`;
  });
  if (unreached) cases.push(`case "never": ${unreached}`);
  return `function(${index},${writes},${value}){switch(${index}){${cases.join('')}}}`;
}

/**
 * The gate starts out as a hoisted function that connects the file and then replaces itself.
 * So a function that an import cycle calls before the file's first line is caught too.
 */
export function closingText(text: GuardText, facts: ModuleFacts): Code {
  const { table, bindings, registrations, shadowsGlobalThis, unreached } = facts;
  const { gate, handle } = text;
  const first = text.name('a');
  const connectArguments = [
    shadowsGlobalThis ? '(function () {}).constructor("return this")()' : 'globalThis',
    `function(a){${gate}=a}`,
    accessorText(bindings, unreached),
    // Compiled to CommonJS, an anonymous default export is named `_default` without guards too.
    ...(table.sites.some((site) => site.renamed) ? ['typeof exports === "undefined"'] : []),
  ];
  return [
    `var ${handle},${text.name('z')}=${handle}.loaded();`,
    `function ${gate}(${first}){`,
    `${handle}=${text.name('k')}(${connectArguments.join()});`,
    ...registrations,
    `return ${text.isSet(gate)}?${gate}(${first}):${handle}.idle}`,
  ].join('');
}

/** It uses nothing of the file, so it can be added after all compilers have run. The hole is for CONNECT. */
export function trailerText(
  { text, table }: { text: GuardText; table: ModuleTable },
  list: Listed[],
): Code {
  const calls = jsonLiteral(JSON.stringify(list));
  const tagged = jsonLiteral(`${TAG}@${VERSION}:${JSON.stringify(table)}`);
  return [
    `function ${text.name('k')}(global,b,c,d){`,
    `var hub=global.${HUB_KEY};`,
    `return(hub&&hub.version===${literal(VERSION)}&&hub.connect||${hole()})`,
    `(global,${tagged},${calls},${literal(text.gate)},b,c,d)}`,
  ].join('');
}
