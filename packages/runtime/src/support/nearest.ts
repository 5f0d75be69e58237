import { quote } from './preview';

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let i = 0; i < from.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < to.length; j++) {
      next.push(Math.min(next[j]! + 1, row[j + 1]! + 1, row[j]! + (from[i] === to[j] ? 0 : 1)));
    }
    row = next;
  }
  return row[to.length]!;
}

/** A sentence that lists the candidates most like `wanted`, or '' where there are none. */
export function suggestNearest(wanted: string, candidates: Iterable<string>, most = 3): string {
  const ranked = [...new Set(candidates)]
    .map((text) => ({
      text,
      // `Cart` is a likelier slip for `Cart.constructor` than for `Card`.
      distance: text.startsWith(wanted) ? 1 : editDistance(wanted, text),
    }))
    .sort((a, b) => a.distance - b.distance);
  const nearest = ranked.slice(0, most).map(({ text }) => quote(text));
  return nearest.length ? ` Nearest: ${nearest.join(', ')}.` : '';
}
