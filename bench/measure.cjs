// Times alternatives in turn, so that a busy moment of the machine falls on all of them alike.

const median = (values) => [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];

function timed(work) {
  const start = process.hrtime.bigint();
  work();
  return Number(process.hrtime.bigint() - start) / 1e6;
}

/** Gives each alternative's result for each round. The order turns round each time. */
function interleave(alternatives, { rounds, warmUp = 0 }) {
  const entries = Object.entries(alternatives);
  const samples = Object.fromEntries(entries.map(([name]) => [name, []]));
  for (let round = -warmUp; round < rounds; round++) {
    for (const [name, measure] of entries.reverse()) {
      const value = measure();
      if (round >= 0) samples[name].push(value);
    }
  }
  return samples;
}

/** One row of the report: the median of the rounds' ratios, and their range. */
function compare(work, ours, theirs, { unit = 'ms', per = 1 } = {}) {
  const ratios = ours.map((value, round) => value / theirs[round]);
  const [ratio, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)];
  const amount = (values) => `${Number((median(values) / per).toPrecision(3))} ${unit}`;
  const cells = [
    work,
    ratio.toFixed(2),
    `${least.toFixed(2)}–${most.toFixed(2)}`,
    amount(ours),
    amount(theirs),
  ];
  return `| ${cells.join(' | ')} |`;
}

module.exports = { compare, interleave, timed };
