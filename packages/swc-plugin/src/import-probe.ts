// Compiled to CommonJS, `total` becomes `_cart.total`, and the engine's errors quote that. SWC is asked
// for those names through one more statement, which is cut from its output.
import type { CallList, Plan } from '@indirections/core';

export interface ImportProbe {
  text: string;
  readFrom(compiled: string): { code: string; names?: Map<string, string> };
}

export function importProbe({ facts, text }: Plan, list: CallList | undefined): ImportProbe {
  const isImport = (name: string): boolean =>
    facts.imports.has(name) && facts.declared.get(name) === 1;
  const asked = list && facts.imports.size > 0 ? [...list.words].filter(isImport) : [];
  if (asked.length === 0) return { text: '', readFrom: (code) => ({ code }) };
  const probe = text.name('imports');
  return {
    text: `function ${probe}() { return [${asked.join(', ')}]; }`,
    readFrom(code) {
      const pattern = new RegExp(`function ${probe}\\(\\) ?\\{\\s*return ?\\[([^]*?)\\];?\\s*\\}`);
      const [whole, listed = ''] = pattern.exec(code) ?? [];
      const compiled = listed.split(',').map((name) => name.trim());
      if (!whole || compiled.length !== asked.length) return { code };
      return {
        // Its lines stay, for the source map.
        code: code.replace(whole, () => whole.replace(/[^\n]/g, '')),
        names: new Map(asked.map((name, index) => [name, compiled[index]!])),
      };
    },
  };
}
