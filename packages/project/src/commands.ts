// Reads the commands in a script of package.json.

export interface Word {
  text: string;
  /** The offset after it in the script. */
  end: number;
}

export interface ScriptCommand {
  /** The name of its script. */
  script: string;
  env: Record<string, string>;
  /** For `node [flags] path/to/jest.js`, those flags. */
  nodeFlags: string[];
  /** The program's name, less its path and extension. */
  program: Word;
  args: Word[];
}

const TOKEN = /&&|\|\||[;|&]|(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^\s;|&"'])+/g;

/** These run the command that follows them. */
const PREFIX = /^(?:cross-env(?:-shell)?|env|npx|bunx|pnpm|yarn|exec|dlx|c8|nyc|dotenvx?|run|--)$/;

const TAKES_VALUE =
  /^(?:-[rneC]|--(?:import|require|(?:experimental-)?loader|env-file|conditions|node-option|config|ui|extension|preload|reporter))$/;

const nameOf = (path: string): string => path.replace(/^.*[\\/]|\.[cm]?js$/g, '').replace(/^_/, '');

/** The flags among `args`, each with its value, and the index of the first word that is neither. */
export function flagsOf(args: Word[]): {
  flags: [name: string, value?: string][];
  firstOperand: number;
} {
  const flags: [string, string?][] = [];
  let firstOperand = -1;
  for (let index = 0; index < args.length; index++) {
    const { text } = args[index]!;
    const [, name, value] = /^(-[^=]+)(?:=(.*))?$/s.exec(text) ?? [];
    if (name === undefined) firstOperand = firstOperand < 0 ? index : firstOperand;
    else if (value !== undefined) flags.push([name, value]);
    else flags.push(TAKES_VALUE.test(name) || name === '-c' ? [name, args[++index]?.text] : [name]);
  }
  return { flags, firstOperand };
}

export const spelt = (flags: [string, string?][]): string[] =>
  flags.flatMap(([name, value]) =>
    value === undefined ? name : name.startsWith('--') ? `${name}=${value}` : [name, value],
  );

function commandOf(script: string, words: Word[]): ScriptCommand | undefined {
  const env: Record<string, string> = {};
  let start = 0;
  for (; start < words.length; start++) {
    const { text } = words[start]!;
    const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
    if (name !== undefined) env[name] = value!;
    else if (TAKES_VALUE.test(text)) start++;
    else if (!PREFIX.test(text) && !text.startsWith('-')) break;
  }
  const [first, ...args] = words.slice(start);
  if (!first) return undefined;
  const { flags, firstOperand } = flagsOf(args);
  const main = args[firstOperand];
  if (nameOf(first.text) !== 'node' || !main?.text.includes('node_modules')) {
    return { script, env, nodeFlags: [], program: { ...first, text: nameOf(first.text) }, args };
  }
  const nodeFlags = spelt(flags.slice(0, flagsOf(args.slice(0, firstOperand)).flags.length));
  const program = { ...main, text: nameOf(main.text) };
  return { script, env, nodeFlags, program, args: args.slice(firstOperand + 1) };
}

export function commandsIn(script: string, text: string): ScriptCommand[] {
  const commands: Word[][] = [[]];
  for (const { index, 0: token } of text.matchAll(TOKEN)) {
    const word = token.replace(/"((?:[^"\\]|\\.)*)"|'([^']*)'/g, '$1$2');
    if (/^[;|&]/.test(token)) commands.push([]);
    else commands.at(-1)!.push({ text: word, end: index + token.length });
  }
  return commands.flatMap((words) => commandOf(script, words) ?? []);
}

export const valueOf = ({ args }: ScriptCommand, ...names: string[]): string | undefined =>
  flagsOf(args).flags.find(([name]) => names.includes(name))?.[1];
