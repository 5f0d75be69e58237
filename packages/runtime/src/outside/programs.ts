// Which programs a command starts. `exec('git status')` starts a shell, but a test wants to hear of git.
import { isWindows } from '../support/platform';
import type { Contact } from './model';

/** Without its folder, and without the extension that Windows gives to programs. */
export const programNamed = (file: string): string =>
  file.replace(/^.*[\\/]/s, '').replace(/\.(?:exe|cmd|bat|com)$/i, '');

const SHELLS = /^(?:sh|bash|dash|ksh|zsh|cmd)$/i;

/** A variable in braces, perhaps with a plain default, as in `${PORT:-80}`. */
const EXPANSION = String.raw`\$\{\w+[^'"$\x60{}\\()\n]*\}`;

/** A word in which the shell runs nothing: plain characters, quotes without a command in them, and escapes. */
const WORD = String.raw`(?!#)(?:'[^']*'|"(?:[^"\\\x60$]|\\[^]|${EXPANSION}|\$(?![({]))*"|\\[^\n]|${EXPANSION}|(?!\$\{)[^\s;|&<>()\x60'"\\])+`;

/** What ends a command, a redirection with its file, or a word. */
const TOKEN = new RegExp(
  String.raw`[ \t]*(?:(&&|\|\||[;|&\n])|\d*(?:>>|[<>]&|[<>])[ \t]*${WORD}|(${WORD}))`,
  'gy',
);

/** The shell's own words that run other words, or start a compound command. */
const RUNS_MORE =
  /^(?:if|while|until|for|case|select|function|eval|exec|command|builtin|time|trap|source|call|start|[.!{])$/;

/** The shell carries these out itself, and they touch nothing. */
const NO_PROGRAMS = /^(?:cd|export|set|exit)$/;

/** A variable, a wildcard, braces or an escape may stand for any program. On Windows, a backslash parts folders. */
const isPlainPath = (word: string): boolean =>
  word === '[' || !(isWindows ? /[$%*?^!=]/ : /[$*?[{\\=]/).test(word);

/** Undefined unless the line is a list of simple commands. Only then can its programs be read from it. */
function programsInLine(line: string): string[] | undefined {
  const programs: string[] = [];
  let isAtCommand = true;
  let length = 0;
  for (const [token, separator, word] of line.matchAll(TOKEN)) {
    length += token.length;
    if (separator) isAtCommand = true;
    if (!isAtCommand || word === undefined || /^\w+\+?=/.test(word)) continue;
    const program = word.replace(/['"]/g, '');
    if (RUNS_MORE.test(program) || !isPlainPath(program)) return undefined;
    if (!NO_PROGRAMS.test(program)) programs.push(programNamed(program));
    isAtCommand = false;
  }
  return line.slice(length).trim() === '' ? programs : undefined;
}

/** One contact for each program in a shell's command line. A pattern for the shell covers them all. */
export function contactsInLine(line: string, shell: string): Contact[] {
  const programs = programsInLine(line);
  if (!programs?.length)
    return [{ kind: 'process', name: shell, aliases: [shell], mayBeAny: programs === undefined }];
  return Array.from(new Set(programs), (name) => ({
    kind: 'process',
    name,
    aliases: [name, shell],
  }));
}

/** The command line among a shell's arguments. Its options end at the first operand, which is a script unless `-c` has come. */
function lineAmong(args: string[]): string | undefined {
  const cmdFlag = args.indexOf('/c');
  // For cmd.exe, Node puts the whole line in quotes.
  if (cmdFlag >= 0 && args.slice(0, cmdFlag).every((arg) => /^\/\w(?::\w+)?$/.test(arg)))
    return args[cmdFlag + 1]?.replace(/^"(.*)"$/s, '$1');
  let takesLine = false;
  for (let index = 0; index < args.length; index++) {
    const arg = args[index]!;
    if (arg === '--' || arg === '-') return takesLine ? args[index + 1] : undefined;
    if (!/^[-+]/.test(arg)) return takesLine ? arg : undefined;
    takesLine ||= /^[-+][a-zA-Z]*c/.test(arg);
    // These take a value, as in `-o pipefail`.
    if (arg.startsWith('--')) index += Number(/^--(?:rcfile|init-file)$/.test(arg));
    else index += arg.match(/o/gi)?.length ?? 0;
  }
  return undefined;
}

/** `args` come after the program. `isShell` says that the caller has asked for a shell, whatever its name. */
export function contactsOfCommand(file: string, args: string[], isShell = false): Contact[] {
  const name = programNamed(file);
  const line = isShell || SHELLS.test(name) ? lineAmong(args) : undefined;
  return line === undefined
    ? [{ kind: 'process', name, aliases: [name] }]
    : contactsInLine(line, name);
}
