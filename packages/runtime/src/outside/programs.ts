// Which programs a command starts. `exec('git status')` starts a shell, but a test wants to hear of git.
import type { Contact } from './model';

/** Without its folder, and without the extension that Windows gives to programs. */
export const programNamed = (file: string): string =>
  file.replace(/^.*[\\/]/s, '').replace(/\.(?:exe|cmd|bat|com)$/i, '');

const SHELLS = /^(?:sh|bash|dash|ksh|zsh|cmd)$/i;

/** A word in which the shell runs nothing: plain characters, quotes without a command in them, and escapes. */
const WORD = String.raw`(?!#)(?:'[^']*'|"(?:[^"\\\x60$]|\\[^]|\$(?!\())*"|\\[^\n]|[^\s;|&<>()\x60'"\\])+`;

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

/** Undefined unless the line is a list of simple commands. Only then can its programs be read from it. */
function programsInLine(line: string): string[] | undefined {
  const programs: string[] = [];
  let isAtCommand = true;
  let length = 0;
  for (const [token, separator, word] of line.matchAll(TOKEN)) {
    length += token.length;
    if (separator) isAtCommand = true;
    if (!isAtCommand || word === undefined || /^\w+=/.test(word)) continue;
    const program = word.replace(/['"]/g, '');
    // A variable or a wildcard may stand for any program.
    if (RUNS_MORE.test(program) || /[$%*?]/.test(program)) return undefined;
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

/** `args` come after the program. `isShell` says that the caller has asked for a shell, whatever its name. */
export function contactsOfCommand(file: string, args: string[], isShell = false): Contact[] {
  const name = programNamed(file);
  const flag = args.findIndex((arg) => /^(?:-[a-z]*c|\/c)$/.test(arg));
  const line = (isShell || SHELLS.test(name)) && flag >= 0 ? args[flag + 1] : undefined;
  if (line === undefined) return [{ kind: 'process', name, aliases: [name] }];
  // For cmd.exe, Node puts the whole line in quotes.
  return contactsInLine(args[flag] === '/c' ? line.replace(/^"(.*)"$/s, '$1') : line, name);
}
