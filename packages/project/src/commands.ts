// Reads the commands in the scripts of package.json. Nothing in them is run to do so.
import { resolve } from '@indirections/runtime/for-node';

export interface Word {
  text: string;
  /** The script that it is written in, and its offsets there. */
  script: string;
  start: number;
  end: number;
}

export interface ScriptCommand {
  /** The script that the user starts. It may run another, which has the command. */
  script: string;
  /** Tells it from the other commands of its package, also after an edit. */
  key: string;
  packageFolder: string;
  /** The same, unless the script changes it. */
  folder: string;
  env: Record<string, string>;
  /** The programs ahead of it that only set variables, such as `dotenv -e test.env --`. */
  wrappers: string[];
  /** What else runs ahead of it or around it, and may set any variable. */
  unknownWrapper?: string;
  /** For `node [flags] path/to/jest.js`, those flags. */
  nodeFlags: string[];
  /** The program's name, less its path and extension. */
  program: Word;
  args: Word[];
}

type Command = Omit<ScriptCommand, 'script' | 'key' | 'packageFolder'>;

type Around = Pick<ScriptCommand, 'folder' | 'env' | 'wrappers' | 'unknownWrapper'>;

const TOKEN = /\d*[<>]+&?\s*[^\s;|&]*|&&|\|\||[;|&\n]|(?:"(?:[^"\\]|\\.)*"|'[^']*'|[^\s;|&<>"'])+/g;

/** These run the command that follows them, and give it no variable that matters. */
const PREFIX = /^(?:cross-env(?:-shell)?|env|npx|bunx|pnpm|yarn|exec|dlx|c8|nyc|run|time|--)$/;

const SETS_VARIABLES = /^(?:dotenvx?|env-cmd)$/;

/** Where a script's command is found behind a program that is not known. */
const RUNNER = /^(?:jest|vitest|(?:ts-)?mocha|node|tsx|bun|npm|pnpm|yarn)$/;

const TAKES_VALUE =
  /^(?:-[rneCc]|--(?:import|require|(?:experimental-)?loader|env-file(?:-if-exists)?|conditions|node-option|(?:runner-)?config|ui|extension|preload|reporter|tsconfig|disable-warning|watch-path|test-(?:reporter(?:-destination)?|\w+-pattern|concurrency|timeout|isolation|shard|global-setup|coverage-\w+)))$/;

/** With one of these, a runner prints something or clears its cache, and runs no test. */
const RUNS_NO_TEST = /^(?:--version|--help|--init|--clearCache|--showConfig|--listTests)$/;

/** The words after these are text or paths, and no command. */
const RUNS_NOTHING = /^(?:echo|printf|rm|rimraf|del|mkdir|mkdirp|cp|mv|cat|grep|add|remove)$/;

const nameOf = (path: string): string => path.replace(/^.*[\\/]|\.[cm]?js$/g, '').replace(/^_/, '');

/** The flags among `args`, each with its value, and the index of the first word that is neither. */
export function flagsOf(args: Pick<Word, 'text'>[]): {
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
    else flags.push(TAKES_VALUE.test(name) ? [name, args[++index]?.text] : [name]);
  }
  return { flags, firstOperand };
}

export const runsTests = ({ args }: ScriptCommand): boolean =>
  !args.some(({ text }) => RUNS_NO_TEST.test(text));

/** The arguments that Node takes for its own. Those after the main file are that program's. */
export function nodeArgumentsOf({ args }: ScriptCommand): Word[] {
  const end = args.findIndex(({ text }, index) => {
    const before = args[index - 1]?.text ?? '';
    // Node has many more flags with a value than TAKES_VALUE lists. A word that is no path is such a value.
    const isValue = TAKES_VALUE.test(before) || (/^--[^=]+$/.test(before) && !/[./\\]/.test(text));
    return text === '--' || (!text.startsWith('-') && !isValue);
  });
  return end < 0 ? args : args.slice(0, end);
}

export const spelt = (flags: [string, string?][]): string[] =>
  flags.flatMap(([name, value]) =>
    value === undefined ? name : name.startsWith('--') ? `${name}=${value}` : [name, value],
  );

export const valueOf = (
  command: ScriptCommand | undefined,
  ...names: string[]
): string | undefined =>
  flagsOf(command?.args ?? []).flags.find(([name]) => names.includes(name))?.[1];

/** A command's arguments less the flags that match. Those that match `withValue` take the next word along. */
export function withoutFlags(
  command: ScriptCommand | undefined,
  alone: RegExp,
  withValue: RegExp,
): string[] {
  const words = (command?.args ?? []).map(({ text }) => text);
  return words.filter((text, index) => {
    const name = text.replace(/=.*/s, '');
    return !alone.test(name) && !withValue.test(name) && !withValue.test(words[index - 1] ?? '');
  });
}

/** Outside single quotes, as a shell would. */
function unquoted(token: string, env: Record<string, string>): string {
  const expand = (text: string): string =>
    text.replace(
      /\$(?:(\w+)|\{(\w+)(?::?-([^}]*))?\})/g,
      (_, plain?: string, braced?: string, fallback: string = '') =>
        env[plain ?? braced!] ?? process.env[plain ?? braced!] ?? fallback,
    );
  return token.replace(
    /"((?:[^"\\]|\\.)*)"|'([^']*)'|[^"']+/g,
    (all, double?: string, single?: string) =>
      single ?? expand(double?.replace(/\\(["\\])/g, '$1') ?? all),
  );
}

/** The index of the program that a program such as `dotenv` is to run. */
function endOfWrapper(words: Word[], start: number): number {
  const dashes = words.findIndex(({ text }, index) => index > start && text === '--');
  const next = words.findIndex(({ text }, index) => index > start && RUNNER.test(nameOf(text)));
  return dashes >= 0 && (next < 0 || dashes < next) ? dashes + 1 : next;
}

class ScriptReader {
  /** The scripts that another runs with variables or arguments of its own. They are not meant to be started alone. */
  readonly wrapped = new Set<string>();

  constructor(private readonly scripts: Record<string, string>) {}

  /** For `npm run unit -- --ci` and its like. */
  private calledBy([manager, ...rest]: Word[]): { name: string; args: Word[] } | undefined {
    if (!/^(?:npm|pnpm|yarn)$/.test(manager!.text)) return undefined;
    const dashes = rest.findIndex(({ text }) => text === '--');
    const own = dashes < 0 ? rest : rest.slice(0, dashes);
    if (
      own.some(({ text }) =>
        /^(?:-[wrFC]|-ws|--(?:workspaces?|prefix|filter|recursive|cwd|dir))(?:=|$)/.test(text),
      )
    )
      return undefined;
    const at = rest.findIndex(({ text }) => !/^(?:run|run-script|-.*)$/.test(text));
    const name = rest[at]?.text ?? '';
    if (!Object.hasOwn(this.scripts, name)) return undefined;
    const passed = dashes >= 0 ? dashes + 1 : manager!.text === 'npm' ? rest.length : at + 1;
    return { name, args: rest.slice(passed) };
  }

  private commandsOf(words: Word[], outer: Around, callers: string[]): Command[] {
    const around = { ...outer, env: { ...outer.env }, wrappers: [...outer.wrappers] };
    let start = 0;
    for (let isPrefixed = false; start < words.length; start++) {
      const { text } = words[start]!;
      const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
      const called = this.calledBy(words.slice(start));
      if (called) {
        const isChanged =
          around.wrappers.length + Object.keys(around.env).length > 0 || around.unknownWrapper;
        if (isChanged) this.wrapped.add(called.name);
        return this.read(called.name, around, callers, called.args);
      }
      const next = endOfWrapper(words, start);
      if (name !== undefined) around.env[name] = value!;
      else if (TAKES_VALUE.test(text)) start++;
      else if (PREFIX.test(text) || text.startsWith('-')) isPrefixed = true;
      else if (next < 0 || RUNNER.test(nameOf(text)) || RUNS_NOTHING.test(text)) break;
      else {
        const wrapper = words.slice(start, next).map((word) => word.text);
        if (SETS_VARIABLES.test(nameOf(text))) around.wrappers.push(...wrapper);
        // After `c8` and its like, such a word is the value of a flag.
        else if (!isPrefixed || !words[start - 1]!.text.startsWith('-'))
          around.unknownWrapper = wrapper.join(' ');
        start = next - 1;
      }
    }
    const [first, ...args] = words.slice(start);
    if (!first) return [];
    const { flags, firstOperand } = flagsOf(args);
    const main = args[firstOperand];
    if (nameOf(first.text) !== 'node' || !main?.text.includes('node_modules'))
      return [{ ...around, nodeFlags: [], program: { ...first, text: nameOf(first.text) }, args }];
    const nodeFlags = spelt(flags.slice(0, flagsOf(args.slice(0, firstOperand)).flags.length));
    const program = { ...main, text: nameOf(main.text) };
    return [{ ...around, nodeFlags, program, args: args.slice(firstOperand + 1) }];
  }

  /** `more` are the arguments that its caller adds to its end. */
  read(script: string, outer: Around, callers: string[], more: Word[] = []): Command[] {
    if (callers.includes(script)) return [];
    const around = { ...outer, env: { ...outer.env } };
    const found: Command[] = [];
    let words: Word[] = [];
    const finish = (): void => {
      const [first = '', ...rest] = words.map(({ text }) => text);
      if (first === 'cd' && rest[0]) around.folder = resolve(around.folder, rest[0]);
      else if (first === 'source' || first === '.')
        around.unknownWrapper = [first, ...rest].join(' ');
      else if (first === 'export' || first === 'set')
        for (const [, name, value] of rest.map((text) => /^(\w+)=(.*)$/s.exec(text) ?? []))
          Object.assign(around.env, name && { [name]: value });
      else found.push(...this.commandsOf(words, around, [...callers, script]));
      words = [];
    };
    for (const { index, 0: token } of String(this.scripts[script]).matchAll(TOKEN)) {
      if (/^[;|&\n]/.test(token)) finish();
      else if (!/^\d*[<>]/.test(token))
        words.push({
          text: unquoted(token, around.env),
          script,
          start: index,
          end: index + token.length,
        });
    }
    words.push(...more);
    finish();
    return found;
  }
}

export function commandsIn(scripts: Record<string, string>, folder: string): ScriptCommand[] {
  const reader = new ScriptReader(scripts);
  const all = Object.keys(scripts).flatMap((script) =>
    reader.read(script, { folder, env: {}, wrappers: [] }, []).map((command, index) => ({
      ...command,
      script,
      packageFolder: folder,
      key: `${script} ${index}`,
    })),
  );
  return all.filter(({ script }) => script === 'test' || !reader.wrapped.has(script));
}
