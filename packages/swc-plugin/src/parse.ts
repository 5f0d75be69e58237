import { COMPONENT_EXTENSION, tooDeepError, type Syntax } from '@indirections/core';
import { IndirectionsError } from '@indirections/runtime/for-all';
import type { ParseOptions, ParserConfig } from '@swc/core';
import { scriptsOf } from './component';
import { overflowsParser } from './nesting';
import { offsetsIn } from './offsets';
import type { Raw } from './raw';
import { swc } from './swc';
import { toSyntaxError } from './syntax-error';

export interface Parsed {
  source: string;
  statements: Raw[];
  offsetOf: (position: number) => number;
  instanceScript?: Syntax.Range;
}

/** On a line of its own, so that columns in a report stay right. */
const PREFIX = ';\n';

/** The widest syntax that a file of this name may be in. */
export function parserFor(filename: string): ParserConfig {
  if (/\.[cm]?tsx?$/.test(filename)) {
    return { syntax: 'typescript', tsx: filename.endsWith('x'), decorators: true };
  }
  return {
    syntax: 'ecmascript',
    jsx: true,
    decorators: true,
    decoratorsBeforeExport: true,
    exportDefaultFrom: true,
    importAttributes: true,
    explicitResourceManagement: true,
    autoAccessors: true,
    allowReturnOutsideFunction: true,
  };
}

/** Older versions of SWC refuse this, like any other syntax that they do not know. */
const FLOW = { syntax: 'flow', jsx: true, all: true, enums: true, components: true };

/** The syntaxes to try. `own` is the user's setting, for files whose extension does not tell. */
function parsersFor(filename: string, own: ParserConfig | undefined): object[] {
  const usual = parserFor(filename);
  return [usual, ...(own ? [own] : []), ...(usual.syntax === 'ecmascript' ? [FLOW] : [])];
}

export function parse(source: string, filename: string, own?: ParserConfig): Parsed {
  if (!COMPONENT_EXTENSION.test(filename))
    return parseScript(source, filename, parsersFor(filename, own));
  const { text, extension, instanceScript, closers } = scriptsOf(source, filename);
  const parsed = parseScript(text, filename, [parserFor(extension)]);
  const statements = parsed.statements.filter(
    ({ span }) => !closers.includes(parsed.offsetOf(span.end)),
  );
  return { ...parsed, source, statements, instanceScript };
}

export function parseScript(source: string, filename: string, parsers: object[]): Parsed {
  const plain = source.replace(/^\ufeff/, ' ').replace(/^( ?)#!/, '$1//');
  // SWC skips a BOM, and some versions count positions on from the last parse. So the BOM is
  // blanked, and a semicolon goes ahead whose position is known.
  const text = PREFIX + plain;
  const isModule = filename.endsWith('.cjs') ? false : 'unknown';
  const errors: unknown[] = [];
  for (const parser of parsers) {
    const options = { ...parser, isModule, target: 'esnext' } as unknown as ParseOptions;
    if (overflowsParser(text, options)) throw tooDeepError(filename);
    try {
      const [semicolon, ...statements] = swc().parseSync(text, options).body as unknown as Raw[];
      const offsetInText = offsetsIn(text, semicolon!.span.start);
      return { source, statements, offsetOf: (position) => offsetInText(position) - PREFIX.length };
    } catch (error) {
      if (error instanceof IndirectionsError) throw error;
      errors.push(error);
    }
  }
  throw toSyntaxError(errors[0], filename, plain);
}
