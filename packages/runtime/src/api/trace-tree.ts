import { preview, previewArguments, printable } from '../support/preview';

export interface TracedCall {
  id: string;
  args: unknown[];
  /** For an async call, what it resolved to. */
  result: unknown;
  error: unknown;
  state: 'pending' | 'returned' | 'threw';
  /** A call to a built-in or a package. */
  external: boolean;
  /** A contact with the network, a child process or the environment. */
  outside?: true;
  /** The calls it made. */
  calls: TracedCall[];
}

function drawCall({ id, args, result, error, state, external, outside }: TracedCall): string {
  if (outside) return `[outside] ${printable(id)}${state === 'threw' ? ' was stopped' : ''}`;
  const ending = {
    pending: () => '(pending)',
    returned: () => `→ ${preview(result)}`,
    threw: () => `threw ${preview(error)}`,
  }[state]();
  return `${external ? '[external] ' : ''}${printable(id)}(${previewArguments(args)}) ${ending}`;
}

function drawCalls(calls: TracedCall[], indent: string | undefined, lines: string[]): void {
  calls.forEach((call, index) => {
    const isLast = index === calls.length - 1;
    lines.push((indent === undefined ? '' : indent + (isLast ? '└─ ' : '├─ ')) + drawCall(call));
    drawCalls(call.calls, indent === undefined ? '' : indent + (isLast ? '   ' : '│  '), lines);
  });
}

/** What one run of a function touched. */
export class Trace<Result> {
  result: Result | undefined;
  error: unknown;
  readonly calls: TracedCall[] = [];
  /** How many calls came after the tree was full. */
  omitted = 0;

  toString(): string {
    const lines: string[] = [];
    drawCalls(this.calls, undefined, lines);
    if (this.omitted > 0) lines.push(`… and ${this.omitted} more calls`);
    return lines.join('\n') || '(no calls)';
  }
}
