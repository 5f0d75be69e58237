// JSON that reads in a diff: what fits on a line stands on one.
import { isFields, type Stored } from '../values/stored';

const WIDTH = 100;

/** Undefined where it takes more than `room`. */
function onOneLine(value: Stored, room: number): string | undefined {
  if (typeof value === 'string' && value.length > room) return undefined;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const keys = Array.isArray(value) ? undefined : Object.keys(value);
  const count = keys?.length ?? (value as Stored[]).length;
  let text = '';
  for (let at = 0; at < count && text.length <= room; at++) {
    const key = keys ? `${JSON.stringify(keys[at])}: ` : '';
    const part = onOneLine(
      (value as Record<string, Stored>)[keys?.[at] ?? at]!,
      room - text.length - key.length - 4,
    );
    if (part === undefined) return undefined;
    text += (at > 0 ? ', ' : '') + key + part;
  }
  if (text.length + 4 > room) return undefined;
  return !keys ? `[${text}]` : count > 0 ? `{ ${text} }` : '{}';
}

/** The outer `levels` always take a line for each part. */
export function print(value: Stored, levels: number, indent = ''): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const line = levels > 0 ? undefined : onOneLine(value, Math.max(WIDTH - indent.length, 40));
  if (line !== undefined) return line;
  const inner = `${indent}  `;
  const parts = isFields(value)
    ? Object.entries(value).map(
        ([key, part]) => `${inner}${JSON.stringify(key)}: ${print(part, levels - 1, inner)}`,
      )
    : value.map((part) => inner + print(part, levels - 1, inner));
  const [open, close] = isFields(value) ? '{}' : '[]';
  return parts.length > 0 ? `${open}\n${parts.join(',\n')}\n${indent}${close}` : `${open}${close}`;
}
