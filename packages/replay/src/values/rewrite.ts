// Makes a stored value anew, with some of its parts changed. It knows which parts are the user's.
import { isLiveNode, type LiveNode } from '../calls/model';
import { readBytes, writeBytes } from './bytes';
import { define, isFields, type Fields, type Stored } from './stored';

export const DROPPED = Symbol('dropped');

export interface Rules {
  /** For the value of a field, an entry or a header. Undefined goes on into it. */
  under?(key: string, value: Stored): Stored | typeof DROPPED | undefined;
  /** For each string, and for bytes as text. */
  text?(text: string): string;
  key?(key: string): string;
  live?(node: LiveNode): Stored;
}

const isPair = (item: Stored): item is [string, Stored] =>
  Array.isArray(item) && item.length === 2 && typeof item[0] === 'string';

/** These describe a tagged value, and are none of its content. */
const OWN_WORDS = /^(?:\$|class|base|prototype|flags|path|sha256)$/;

function keyed(key: string, value: Stored, rules: Rules): Stored | typeof DROPPED {
  const changed = rules.under?.(key, value);
  if (changed !== undefined) return changed;
  if (
    !/^(?:raw)?headers$/i.test(key) ||
    !Array.isArray(value) ||
    value.some((item) => typeof item !== 'string')
  )
    return rewrite(value, rules);
  // Names and values in turn, as Node lists them.
  const pairs = value.flatMap((name, at) => (at % 2 === 0 ? [[name, value[at + 1] ?? '']] : []));
  return (rewrite(pairs, rules) as Stored[][]).flat().slice(0, value.length);
}

function fieldsOf(fields: Fields, rules: Rules): Fields {
  const made: Fields = {};
  // As in `{ name: 'Authorization', value: … }`.
  const named = [fields.name, fields.key].find((each) => typeof each === 'string');
  for (const [key, value] of Object.entries(fields)) {
    const asNamed =
      key === 'value' && named !== undefined ? rules.under?.(named, value) : undefined;
    const part = asNamed === undefined || asNamed === DROPPED ? keyed(key, value, rules) : asNamed;
    if (part !== DROPPED) define(made, rules.key?.(key) ?? key, part);
  }
  return made;
}

function listOf(items: Stored[], rules: Rules, hasPairs = items.every(isPair)): Stored[] {
  return items.flatMap((item) => {
    if (!hasPairs || !isPair(item)) return [rewrite(item, rules)];
    const part = keyed(item[0], item[1], rules);
    return part === DROPPED ? [] : [[rules.key?.(item[0]) ?? item[0], part]];
  });
}

function tagged(stored: Fields, rules: Rules): Fields {
  const made: Fields = {};
  for (const [key, part] of Object.entries(stored)) {
    if (OWN_WORDS.test(key) || (key === 'value' && stored.$ !== 'URL')) made[key] = part;
    else if (/^(?:fields|hidden)$/.test(key) && isFields(part)) made[key] = fieldsOf(part, rules);
    else if (key === 'entries' && Array.isArray(part)) made[key] = listOf(part, rules, true);
    else if (key !== 'base64' || !rules.text) made[key] = rewrite(part, rules);
    else {
      const text = readBytes(stored).toString('latin1');
      const changed = rules.text(text);
      Object.assign(
        made,
        changed === text ? { base64: part } : writeBytes(Buffer.from(changed, 'latin1')),
      );
    }
  }
  return made;
}

export function rewrite(stored: Stored, rules: Rules): Stored {
  if (typeof stored === 'string') return rules.text?.(stored) ?? stored;
  if (Array.isArray(stored)) return listOf(stored, rules);
  if (!isFields(stored)) return stored;
  if (isLiveNode(stored)) return rules.live?.(stored) ?? stored;
  return Object.hasOwn(stored, '$') ? tagged(stored, rules) : fieldsOf(stored, rules);
}
