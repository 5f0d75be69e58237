import { isEnv } from './env-proxies';
import {
  attempt,
  prototypeChainOf,
  classOfPrototype,
  findProperty,
  getOwnPropertyDescriptor,
  isObject,
  nameOf,
} from './reflect';

const MOST_CHARACTERS = 60;
const MOST_ENTRIES = 5;
const MOST_DEPTH = 2;

/** Escapes control characters, so that users' text cannot steer a terminal. */
export const printable = (text: string): string =>
  text.replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** As a string literal that can be pasted into code. */
export const quote = (text: string): string =>
  `'${printable(text.replace(/[\\']/g, '\\$&').replaceAll('\n', '\\n'))}'`;

const shorten = (text: string): string =>
  text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;

function entries(owner: object, keys: string[], total: number, depth: number): string {
  const shown = keys.slice(0, MOST_ENTRIES).map((key) => {
    const descriptor = getOwnPropertyDescriptor(owner, key);
    const value = descriptor?.get ? '[Getter]' : preview(descriptor?.value, depth + 1);
    return Array.isArray(owner) ? value : `${printable(shorten(key))}: ${value}`;
  });
  if (total > shown.length) shown.push(`… ${total - shown.length} more`);
  return shown.join(', ');
}

function previewObject(value: object, depth: number): string {
  if (Array.isArray(value)) {
    const indexes = Array.from({ length: Math.min(value.length, MOST_ENTRIES) }, (_, i) => `${i}`);
    return depth >= MOST_DEPTH ? '[…]' : `[${entries(value, indexes, value.length, depth)}]`;
  }
  const classes = prototypeChainOf(value).map((link) => nameOf(classOfPrototype(link)));
  const name = printable(classes.find(Boolean) ?? 'Object');
  if (classes.includes('Error')) {
    const message: unknown = findProperty(value, 'message')?.descriptor.value;
    return `${name}(${typeof message === 'string' ? quote(shorten(message)) : ''})`;
  }
  if (name === 'Date') return `Date(${Date.prototype.getTime.call(value)})`;
  const prefix = name === 'Object' ? '' : `${name} `;
  if (depth >= MOST_DEPTH || ArrayBuffer.isView(value)) return `${prefix}{…}`;
  const keys = Object.keys(value);
  return keys.length ? `${prefix}{ ${entries(value, keys, keys.length, depth)} }` : `${prefix}{}`;
}

/** A short form of any value. It runs no getter, and its depth limit ends cycles. */
export function preview(value: unknown, depth = 0): string {
  if (typeof value === 'string') return quote(shorten(value));
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return `[Function ${printable(nameOf(value)) || 'anonymous'}]`;
  if (!isObject(value)) return printable(String(value));
  // Its values may be secrets.
  if (isEnv(value)) return 'process.env';
  return attempt(() => previewObject(value, depth)) ?? '[Object]';
}

export function previewArguments(args: readonly unknown[]): string {
  const shown = args.slice(0, MOST_ENTRIES * 2).map((value) => preview(value));
  return (args.length > shown.length ? [...shown, '…'] : shown).join(', ');
}
