// Tells our text from the user's in a compiled file, for a tool that counts by offsets and not by a source map.
const NAME = String.raw`_(?:gate|own|via|any|self\d+)_[\da-f]{6}`;
const IDENTITY = String.raw`function ?\(v\) ?\{\s*return v;`;
const GUARD = String.raw`if \(typeof ${NAME} === "function" && [^;]*?\.result\(\);`;

const BRANCHES = [
  String.raw`(?:&&|\?) \(?${NAME}`,
  String.raw`return (?:await |yield\* )?${NAME}\.result`,
  String.raw`: (?:${IDENTITY}|\(?\{\}\)?\.constructor)`,
  String.raw`\|\| _c(?:\$|_[\da-f]{6})[,;]`,
  String.raw`\(\(\{(?<==== null\)\s*\(\(\{)[^}]*_arg\d+_`,
  String.raw`\? \[\] : \[(?<=${NAME}\.skips\([^;?]*\? \[\] : \[)`,
  String.raw`\(\{\s*["'][^]*?["']: _arg\d+_(?<==== void 0\)\s*\(\{[^}]*)`,
];

const FUNCTIONS = [
  IDENTITY,
  String.raw`(?<=${NAME}\.(?:enter|skips)\([^;]*)function ?\((?:value)?\) ?\{\s*(?:return )?this\.#`,
  String.raw`constructor\(\)\s*\{\s*["']indirections["'];\s*${GUARD}\s*(?:super\(\.\.\.arguments\);\s*)?\}`,
  String.raw`\(\{[^}]*_arg\d+_[\da-f]{6}[^}]*\}(?: = 0)?\) ?=> ?\{\}`,
  String.raw`\(?o\)? ?=> ?\(typeof ${NAME}`,
  String.raw`\(?_t(?:\$|_[\da-f]{6})(?:, _t\d+\S*)*\)? ?=>`,
];

const OWN = new RegExp(String.raw`\s*(?:${[...BRANCHES, ...FUNCTIONS].join('|')})`, 'y');

/** Gives a test of whether the branch or function that starts at an offset is ours. Undefined for a file without guards. */
export function ownTextIn(code: string): ((offset: number) => boolean) | undefined {
  const closing = code.search(/^.*\b_end_[\da-f]{6} = _own_/m);
  if (closing < 0) return undefined;
  return (offset) => {
    OWN.lastIndex = offset;
    return offset >= closing || OWN.test(code);
  };
}
