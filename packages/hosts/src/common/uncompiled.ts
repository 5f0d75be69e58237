type Failures = Record<string, string>;

/** `compile` gives the errors of some files, with guards or without. Those that fail either way are not ours. */
export async function failingOnlyWithGuards(
  files: string[],
  compile: (files: string[], hasGuards: boolean) => Promise<Failures>,
): Promise<Failures> {
  const failures = await compile(files, true);
  if (Object.keys(failures).length === 0) return failures;
  const anyway = await compile(Object.keys(failures), false);
  return Object.fromEntries(Object.entries(failures).filter(([file]) => !(file in anyway)));
}
