import type { Syntax } from '@indirections/core';
import { CompiledMap } from './compiled-map';
import { parserFor, parseScript } from './parse';
import { readProgram } from './read';
import type { Compiled } from './route-compiled';
import type { Stretch } from './text-editor';

/** Moves the top-level statements that `pick` gives to the start, after the directives. */
export function moveStatements(
  { code, map }: Compiled,
  pick: (statements: Syntax.Node[], code: string) => Syntax.Node[],
): Compiled {
  const { children } = readProgram(
    parseScript(code, 'output.js', [parserFor('.js')]),
    'output.js',
  ).program;
  const moved = pick(children, code);
  const copy = (start: number, end: number): Stretch => ({
    text: code.slice(start, end),
    origin: start,
    isCopy: true,
  });
  const lineBreak: Stretch = { text: '\n', origin: undefined, isCopy: false };
  let cursor = children.find(({ start }) => !/["']/.test(code[start]!))?.start ?? 0;
  const stretches = [
    copy(0, cursor),
    ...moved.flatMap(({ start, end }) => [copy(start, end), lineBreak]),
  ];
  for (const { start, end } of moved.toSorted((a, b) => a.start - b.start)) {
    stretches.push(copy(cursor, start));
    cursor = end;
  }
  const kept = [...stretches, copy(cursor, code.length)].filter(({ text }) => text !== '');
  const edited = kept.map(({ text }) => text).join('');
  return { code: edited, map: map && new CompiledMap(map, code).through(kept, edited) };
}
