// What a coverage tool reported, in a form that can be compared: each item, and whether it was covered.
import { existsSync } from 'node:fs';

// Vitest's V8 provider ends a node at the next token of the map, which may be one of ours.
const placeOf = ({ start, end }) => `${start.line}:${start.column}-${end.line}`;

function fromIstanbul({ statementMap, s, fnMap, f, branchMap, b }) {
  return [
    ...Object.keys(s).map((id) => `statement ${placeOf(statementMap[id])} ${s[id] > 0}`),
    ...Object.keys(f).map((id) => `function ${placeOf(fnMap[id].loc)} ${f[id] > 0}`),
    ...Object.keys(b).flatMap((id) =>
      b[id].map((count, arm) => `branch ${branchMap[id].loc.start.line} arm ${arm} ${count > 0}`),
    ),
  ];
}

/** Node's own tool writes no other format. */
function fromLcov(record) {
  const counts = Array.from(record.matchAll(/^FNDA:(\d+)/gm), ([, count]) => count > 0);
  return [
    ...Array.from(record.matchAll(/^DA:(\d+),(\d+)/gm), ([, line, n]) => `line ${line} ${n > 0}`),
    ...Array.from(
      record.matchAll(/^FN:(\d+)/gm),
      ([, line], at) => `function ${line} ${counts[at]}`,
    ),
    ...Array.from(
      record.matchAll(/^BRDA:(\w+),.*,(\d+)$/gm),
      ([, line, n]) => `branch ${line} ${n > 0}`,
    ),
  ];
}

/** By file. */
export function readReport(project) {
  if (existsSync(project.path('lcov.info'))) {
    const records = project.read('lcov.info').split('end_of_record').slice(0, -1);
    return new Map(records.map((record) => [/^SF:(.*)/m.exec(record)[1], fromLcov(record)]));
  }
  const files = Object.entries(JSON.parse(project.read('coverage/coverage-final.json')));
  return new Map(
    files.map(([file, data]) => [file.slice(project.root.length + 1), fromIstanbul(data)]),
  );
}

function lackingFrom(items = [], others = []) {
  const left = new Map();
  for (const item of others) left.set(item, (left.get(item) ?? 0) + 1);
  return items.filter((item) => left.set(item, (left.get(item) ?? 0) - 1).get(item) < 0);
}

export const differencesOf = (plain, guarded) =>
  [...new Set([...plain.keys(), ...guarded.keys()])].flatMap((file) => [
    ...lackingFrom(plain.get(file), guarded.get(file)).map((item) => `${file}: lost ${item}`),
    ...lackingFrom(guarded.get(file), plain.get(file)).map((item) => `${file}: gained ${item}`),
  ]);
