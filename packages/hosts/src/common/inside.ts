// For each host's `inside.ts`, which `init` and `doctor` run as a process of the project.
import { stripVTControlCharacters } from 'node:util';
import { readFileSync, writeSync } from '@indirections/runtime/for-node';

/** Reads the request, prints the answer, and ends the process whatever a config has left open. */
export async function serve<Request>(answer: (request: Request) => unknown): Promise<void> {
  try {
    const text = `\n${JSON.stringify(await answer(JSON.parse(readFileSync(0, 'utf8')) as Request))}\n`;
    process.stdout.write(text, () => process.exit(0));
  } catch (error) {
    const { errors = [] } = error as Partial<AggregateError>;
    writeSync(2, [error, ...(errors as unknown[])].map((each) => `${messageOf(each)}\n`).join(''));
    process.exit(1);
  }
}

const messageOf = (error: unknown): string =>
  stripVTControlCharacters(error instanceof Error ? error.message : String(error));

/** By file, the errors of `compile`. */
export async function failuresOf(
  files: string[],
  compile: (file: string) => unknown,
): Promise<Record<string, string>> {
  const failures: Record<string, string> = {};
  for (const file of files) {
    try {
      await compile(file);
    } catch (error) {
      failures[file] = messageOf(error);
    }
  }
  return failures;
}
