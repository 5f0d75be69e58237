/** The last JSON object or array that starts a line, in output that may hold other text. */
export function lastJsonText(output: string): string {
  const start = Array.from(output.matchAll(/^[[{](?:["\]{}]|\r?$)/gm)).at(-1)?.index ?? 0;
  const end = Math.max(output.lastIndexOf('}'), output.lastIndexOf(']')) + 1;
  return output.slice(start, end);
}
