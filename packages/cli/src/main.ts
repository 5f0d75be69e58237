#!/usr/bin/env node
import { parseArgs } from 'node:util';
import { IndirectionsError, printable, quote, suggestNearest } from '@indirections/runtime/for-all';
import { VERSION } from '@indirections/runtime/for-compilers';
import { check } from './check';
import { Exit, type Command, type Flags } from './command';
import { doctor } from './doctor';
import { init } from './init';
import { list } from './list';
import { types } from './types';

const HELP = `Usage: indirections <command> [options]

Commands:
  init              Find each test runner's config and set it up, then run doctor
  doctor            Try a replacement through each config, and say what stands in its way
  list [selector]   Print each id, and each function without a guard with the reason
  types             Write a declaration file, so that ids are completed and checked
  check <folder>    Fail if a built file contains guards

Options:
  --dry-run         Print the changes and make none (init)
  --full            Also run your global set-up and set-up files (doctor)
  --json            Print data as JSON (doctor, list, check)
  --out <file>      Where types writes (default: indirections-ids.d.ts)
  --root <folder>   The project's root (default: the working folder)
  -h, --help        Print this text
  -v, --version     Print the version

Exit codes: 0 done, 1 something found or not done, 2 wrong use or input.`;

const COMMANDS = new Map<string, Command>(Object.entries({ init, doctor, list, types, check }));

const OPTIONS = {
  'dry-run': { type: 'boolean' },
  full: { type: 'boolean' },
  json: { type: 'boolean' },
  out: { type: 'string' },
  root: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const misuse = (message: string): IndirectionsError =>
  new IndirectionsError(`${message} See \`indirections --help\`.`);

function parse(): { values: Flags & { help?: boolean; version?: boolean }; positionals: string[] } {
  try {
    return parseArgs({ options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw misuse(printable(`${(error as Error).message.split('. ')[0]!}.`));
  }
}

function run(): number | Promise<number> {
  const { values, positionals } = parse();
  const [name, ...operands] = positionals;
  if (values.help || values.version) {
    console.log(values.help ? HELP : VERSION);
    return Exit.done;
  }
  if (name === undefined) {
    console.error(HELP);
    return Exit.misuse;
  }
  const command = COMMANDS.get(name);
  if (!command)
    throw misuse(`Unknown command ${quote(name)}.${suggestNearest(name, COMMANDS.keys(), 1)}`);
  const foreign = Object.keys(values).find((flag) => !command.flags.includes(flag));
  if (foreign) throw misuse(`${name} has no option --${foreign}.`);
  if (operands.length > command.mostOperands)
    throw misuse(`${name} does not take ${quote(operands.at(-1)!)}.`);
  return command.run(operands, values);
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => process.exit());

try {
  process.exitCode = await run();
} catch (error) {
  const isExpected =
    error instanceof IndirectionsError || (error instanceof Error && 'syscall' in error);
  console.error(isExpected ? `indirections: ${error.message}` : error);
  process.exitCode = Exit.misuse;
}
