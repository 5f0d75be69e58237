// A function that is to run elsewhere, as text.
import { Session, type Runtime } from 'node:inspector';
import { collectFacts, walk } from '@indirections/core';
import {
  attempt,
  IndirectionsError,
  isFunction,
  preview,
  printable,
} from '@indirections/runtime/for-all';
import { parse, readProgram } from '@indirections/swc-plugin/internal';

const PROBE = '__indirections_sent__';

/** The names in the scopes around `fn`. Only the inspector can tell `name` of the test from `name` of the window. */
function variablesAround(fn: object): Set<string> {
  const session = new Session();
  const ask = <Answer>(method: string, parameters: object): Answer => {
    let answer: unknown;
    session.post(method, parameters, (_, given) => (answer = given));
    return answer as Answer;
  };
  const propertiesOf = ({ objectId }: Runtime.RemoteObject): Runtime.GetPropertiesReturnType =>
    ask('Runtime.getProperties', { objectId, ownProperties: true });
  Reflect.set(globalThis, PROBE, fn);
  try {
    session.connect();
    const { result } = ask<Runtime.EvaluateReturnType>('Runtime.evaluate', { expression: PROBE });
    const list = propertiesOf(result).internalProperties!.find(
      ({ name }) => name === '[[Scopes]]',
    )!.value!;
    const scopes = propertiesOf(list).result.flatMap(({ value }) =>
      value?.objectId && value.description !== 'Global' ? value : [],
    );
    return new Set(scopes.flatMap((scope) => propertiesOf(scope).result.map(({ name }) => name)));
  } finally {
    Reflect.deleteProperty(globalThis, PROBE);
    session.disconnect();
  }
}

/** Those that it uses and declares nowhere. Undefined where `text` is no expression. */
function freeNamesIn(text: string): string[] | undefined {
  const program = attempt(() => readProgram(parse(`(${text}\n)`, 'sent.mjs'), 'sent.mjs').program);
  if (!program) return undefined;
  const { declared } = collectFacts(program);
  const names = new Set<string>();
  walk(
    program,
    (node) => void (node.kind === 'name' && !declared.has(node.name) && names.add(node.name)),
  );
  return [...names];
}

export const usesVariable = (name: string, fixture: string): string =>
  `The function uses ${printable(name)}, but it is sent as text and sees none of the test's variables. ` +
  `Pass the value as \`arg\`: ${fixture}((api, arg) => …, ${printable(name)}). The API is its first argument.`;

/** Throws where it could not run elsewhere. */
export function textOf(fn: unknown, fixture: string): string {
  const written = isFunction(fn) ? String(fn) : '';
  // The second is for a method.
  for (const text of [written, written.replace(/^(async\s+)?/, '$1function ')]) {
    const free = freeNamesIn(text);
    if (!free) continue;
    const around = free.length > 0 ? attempt(() => variablesAround(fn as object)) : undefined;
    const used = free.find((name) => around?.has(name));
    if (used === undefined) return text;
    // An import is compiled to a member of a variable such as `_helpers`.
    const imported = /^_\w+$/.test(used)
      ? new RegExp(`\\b${used}\\.(\\w+)`).exec(text)?.[1]
      : undefined;
    throw new IndirectionsError(usesVariable(imported ?? used, fixture));
  }
  throw new IndirectionsError(
    `${fixture} needs a function that is written out, but got ${preview(fn)}.`,
  );
}
