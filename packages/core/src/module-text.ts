// The text that introduces a file to the runtime.
import {
  DERIVED,
  HUB_KEY,
  VERSION,
  VERSION_CURE,
  type ModuleTable,
} from '@indirections/runtime/protocol';
import { hole, type Code } from './edits';
import { literal, type GuardText } from './guard-text';

const TAG = 'indirections-guards';

/** Matches built files that hold guards. It sits in a string, which a minifier leaves alone. */
export const GUARD_TAG = new RegExp(`${TAG}@\\d[\\w.+-]*:`);

// ES5 that names no global, since the user's file may declare any of them. It has to work
// before the runtime has loaded, and where the runtime never loads.
export const CONNECT =
  `function connect(global, text, gateName, wire, read, write, keepsDefaultName) {
  var Object = global.Object, key = ${literal(HUB_KEY)}, version = ${literal(VERSION)};
  var hub = global[key] || Object.defineProperty(global, key, { configurable: true, value: {
    version: version, parse: global.JSON.parse, marks: new global.WeakMap(), derived: new global.WeakMap(), waiting: []
  } })[key];
  var file = hub.parse(text.slice(text.indexOf(":") + 1));
  if (hub.version !== version) throw new global.Error(file.path + " was compiled by indirections " + version +
    ", but version " + hub.version + " is loaded. " + ${literal(VERSION_CURE)});
  hub.connect = connect;
  function keep(index, value, home) {
    var site = file.sites[index];
    if (site.unsure && !holdsGuard(own.toString.call(value), index)) return;
    hub.marks.set(value, site);
    if (site.once) site.value = value;
    else if (home) (site.homes || (site.homes = new hub.derived.constructor())).set(home, value);
  }
  function own(value, index, extra) {
    if (index === ${DERIVED}) return typeof value === "function" && hub.derived.set(value, extra), value;
    var site = file.sites[index], members = site.members;
    if (site.renamed && keepsDefaultName && typeof value.name === "string") Object.defineProperty(value, "name", { value: "default" });
    for (var i = 0; members && i < members.length; i++) {
      var member = file.sites[members[i]], key = "keyAt" in member ? extra[member.keyAt] : member.key;
      var found = Object(key) !== key && Object.getOwnPropertyDescriptor(member.instance ? value.prototype : value, key);
      var fn = found && found[member.slot || "value"];
      if (typeof fn === "function") keep(members[i], fn, value);
    }
    if (site.kind !== "object") keep(index, value, site.field && extra);
    return value;
  }
  function holdsGuard(source, index) {
    return source.indexOf(gateName + "(" + index + ")") >= 0 || /\\{\\s*return _\\w+\\.apply\\(this, arguments\\);\\s*\\}$/.test(source);
  }
  file.idleRoute = function (value, how) {
    return typeof value === "function" || typeof how !== "string" ? value : function missing() {
      var error = new global.TypeError(how + " is not a " + (this instanceof missing ? "constructor" : "function"));
      if (global.Error.captureStackTrace) global.Error.captureStackTrace(error, missing);
      throw error;
    };
  };
  file.handle = own; file.wire = wire; file.read = read; file.write = write; own.module = file;
  wire(void 0, file.idleRoute);
  if (hub.attach) hub.attach(file); else hub.waiting.push(file);
  return own;
}`.replace(/\n\s*/g, ' ');

export interface ModuleFacts {
  table: ModuleTable;
  /** Statements that register the file's hoisted functions. */
  registrations: Code[];
  shadowsGlobalThis: boolean;
}

export const openingText = (text: GuardText): Code =>
  `var ${text.name('start')} = ${text.isSet(text.gate)} && ${text.gate}();`;

/**
 * The gate starts out as a hoisted function that connects the file and then replaces itself.
 * So a function that an import cycle calls before the file's first line is caught too.
 */
export function closingText(text: GuardText, facts: ModuleFacts): Code {
  const { table, registrations, shadowsGlobalThis } = facts;
  const { gate, handle, route } = text;
  const [first, second] = [text.name('a'), text.name('b')];
  const reads = table.bindings.map(({ name }, index) => `case ${index}: return ${name};`);
  const writes = table.bindings.flatMap(({ name, fixed }, index) =>
    fixed ? [] : [`case ${index}: return ${name} = ${second};`],
  );
  const connectArguments = [
    shadowsGlobalThis ? '(function () {}).constructor("return this")()' : 'globalThis',
    `function (${first}, ${second}) { ${gate} = ${first}; ${route} = ${second}; }`,
    `function (${first}) { switch (${first}) { ${reads.join(' ')} } }`,
    `function (${first}, ${second}) { switch (${first}) { ${writes.join(' ')} } }`,
    // Compiled to CommonJS, an anonymous default export is named `_default` without guards too.
    ...(table.sites.some((site) => site.renamed) ? ['typeof exports === "undefined"'] : []),
  ];
  return [
    `var ${handle}, ${route}, ${text.name('end')} = ${handle}.loaded && ${handle}.loaded();`,
    `function ${gate}(${first}) {`,
    `${handle} = ${text.name('connect')}(${connectArguments.join(', ')});`,
    ...registrations,
    `return ${text.isSet(gate)} && ${gate}(${first}); }`,
  ].join(' ');
}

/** It uses nothing of the file, so it can be added after all compilers have run. The hole is for CONNECT. */
export function sealedText(text: GuardText, table: ModuleTable): Code {
  // In single quotes, since an engine scans a string without escapes much faster.
  const escaped = literal(`${TAG}@${VERSION}:${JSON.stringify(table)}`).slice(1, -1);
  const tagged = `'${escaped.replace(/\\.|'/g, (found) => (found === '\\"' ? '"' : found === "'" ? "\\'" : found))}'`;
  return [
    `function ${text.name('connect')}(global, wire, read, write, keepsDefaultName) {`,
    `var hub = global.${HUB_KEY};`,
    `return (hub && hub.version === ${literal(VERSION)} && hub.connect || ${hole()})`,
    `(global, ${tagged}, ${literal(text.gate)}, wire, read, write, keepsDefaultName); }`,
  ].join(' ');
}
