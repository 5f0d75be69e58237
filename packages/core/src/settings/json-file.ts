import { attempt, IndirectionsError, quote } from '@indirections/runtime/for-all';
import { loadLater, readFileSync, statSync } from '@indirections/runtime/for-node';
import type { ParseError } from 'jsonc-parser';

/** JSON starts with an ASCII character, so its zero bytes give UTF-16 away even without a mark. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xff || (first !== 0 && second === 0)) return 'utf-16le';
  return first === 0xfe || first === 0 ? 'utf-16be' : 'utf-8';
}

function decode(file: string): string {
  const bytes = readFileSync(file);
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    throw new IndirectionsError(`${quote(file)} is neither UTF-8 nor UTF-16. Save it as UTF-8.`);
  }
}

/** Reads JSON as editors save it: with a BOM, in UTF-16, with comments or trailing commas. */
export function readJsonFile(file: string): unknown {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile()) return undefined;
  const text = decode(file);
  const plain = attempt((): unknown => JSON.parse(text));
  if (plain !== undefined) return plain;
  const { parse, printParseErrorCode } = loadLater<typeof import('jsonc-parser')>('jsonc-parser');
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (!errors[0]) return value;
  const lines = text.slice(0, errors[0].offset).split(/\r\n?|\n/);
  const what = printParseErrorCode(errors[0].error)
    .replace(/\B(?=[A-Z])/g, ' ')
    .toLowerCase();
  throw new IndirectionsError(
    `${quote(file)} is not valid JSON: ${what} at line ${lines.length}, column ${lines.at(-1)!.length + 1}. ` +
      'Correct it there; keys and strings need plain double quotes.',
  );
}
