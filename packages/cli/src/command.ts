export const Exit = { done: 0, found: 1, misuse: 2 } as const;

export interface Flags {
  'dry-run'?: boolean;
  full?: boolean;
  json?: boolean;
  out?: string;
  root?: string;
}

export interface Command {
  flags: string[];
  mostOperands: number;
  /** Gives the exit code. */
  run: (operands: string[], flags: Flags) => number | Promise<number>;
}

export const printJson = (data: unknown): void => console.log(JSON.stringify(data, null, 2));
