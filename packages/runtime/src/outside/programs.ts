// Which programs a command starts. `exec('git status')` starts a shell, but a test wants to hear of git.
import type { Contact } from './model';

/** Without its folder, and without the extension that Windows gives to programs. */
export const programNamed = (file: string): string =>
  file.replace(/^.*[\\/]/s, '').replace(/\.(?:exe|cmd|bat|com)$/i, '');

const SHELLS = /^(?:sh|bash|dash|ksh|zsh|cmd)$/i;

/** After one of these, or after an assignment or a redirection, the program is still to come. */
const AHEAD_OF_PROGRAM = /^(?:if|then|elif|else|while|until|do|exec|time|!|\{|\w+=.*|\d*[<>].*)$/s;

/** The shell carries these out itself, and they touch nothing. */
const NO_PROGRAMS = /^(?:fi|done|for|cd|export|set|exit|\})$/;

/** Either what ends a command, or one word with its quotes. `2>&1` is a word. */
const TOKENS = /([;|&\n()`])|(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[<>]&|[^\s;|&()`])+/gs;

/** A command inside double quotes, as in `"$(date)"`. */
const SUBSTITUTIONS = /\$\(([^()]*)\)|`([^`]*)`/g;

function programsInLine(line: string): string[] {
  const programs: string[] = [];
  let isAtCommand = true;
  let hasHereDocument = false;
  for (const [token, separator] of line.matchAll(TOKENS)) {
    // The lines of a here document are data.
    if (separator === '\n' && hasHereDocument) break;
    hasHereDocument ||= token.startsWith('<<');
    if (separator) {
      // After the end of a substitution, the outer command's arguments go on.
      isAtCommand = separator !== ')';
      continue;
    }
    const unquoted = token.replace(/'[^']*'/g, '');
    for (const [, inParentheses, inBackticks] of unquoted.matchAll(SUBSTITUTIONS))
      programs.push(...programsInLine(inParentheses ?? inBackticks!));
    if (!isAtCommand || AHEAD_OF_PROGRAM.test(token)) continue;
    isAtCommand = false;
    if (!NO_PROGRAMS.test(token)) programs.push(programNamed(token.replace(/['"]/g, '')));
  }
  return programs;
}

/** One contact for each program in a shell's command line. A pattern for the shell covers them all. */
export function contactsInLine(line: string, shell: string): Contact[] {
  const programs = [...new Set(programsInLine(line))];
  return (programs.length > 0 ? programs : [shell]).map((name) => ({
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
