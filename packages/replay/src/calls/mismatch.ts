import { printable } from '@indirections/runtime/for-all';
import { changesBetween } from '../values/changes';
import { canonical, isFields, pathText, type Path, type Stored } from '../values/stored';
import type { RecordedCall } from './model';

const MOST_CHARACTERS = 300;
const MOST_DIFFERENCES = 5;

function shown(value: Stored | undefined): string {
  const text = value === undefined ? 'nothing' : JSON.stringify(value);
  return printable(text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text);
}

export const callText = (id: string, args: Stored): string =>
  `${printable(id)}(${Array.isArray(args) ? shown(args).slice(1).replace(/\]$/, '') : shown(args)})`;

const partAt = (whole: Stored, path: Path): Stored | undefined =>
  path.reduce<Stored | undefined>((part, key) => {
    const holder = isFields(part) && Object.hasOwn(part, '$') ? part.fields : part;
    return (holder as Record<string, Stored> | undefined)?.[key];
  }, whole);

function sharedStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** What the recording has that is most like a call which it lacks. */
export function nearestTo(id: string, args: Stored, recorded: RecordedCall[]): string {
  const own = recorded.filter((call) => call.id === id);
  const wanted = canonical(args);
  const equal = own.filter((call) => canonical(call.args) === wanted).length;
  if (equal > 0)
    return `It was recorded ${equal === 1 ? 'once' : `${equal} times`}, and this call is one more.`;
  const [nearest] = (own.length > 0 ? own : recorded)
    .map((call) => ({
      call,
      changes: changesBetween(call.args, args),
      shared: sharedStart(call.id + canonical(call.args), id + wanted),
    }))
    .sort((a, b) => (own.length > 0 && a.changes.length - b.changes.length) || b.shared - a.shared);
  if (!nearest) return '';
  const differences = (own.length > 0 ? nearest.changes : [])
    .filter(({ path }) => path.at(-1) !== 'length')
    .slice(0, MOST_DIFFERENCES)
    .map(
      ({ path, value }) =>
        `\n  ${pathText(['args', ...path])} was ${shown(partAt(nearest.call.args, path))}, and is now ${shown(value)}`,
    );
  return `The nearest recorded call is ${callText(nearest.call.id, nearest.call.args)}${differences.join('')}`;
}
