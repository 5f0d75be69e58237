// Programs made of random call forms. With idle routes each does what it does without them, and
// with `target` replaced, each of its calls reaches the body.
import fc from 'fast-check';
import { realm, WRITERS } from '../../../test/support/engines.cjs';

// Ways to hold the function, as [what to declare, how to read it].
const HOLDERS = [
  ['', 'target'],
  ['', 'dep.target'],
  ['const alias = target;', 'alias'],
  ['const box = { inner: { target } };', 'box.inner.target'],
  ['const box = { inner: { target } };', 'box?.inner.target'],
  ['const box = { ...dep };', "box[note('target')]"],
  ["const box = { get it() { note('read'); return target; } };", 'box.it'],
  ['const box = new Proxy({}, { get: (_, key) => (note(String(key)), target) });', 'box.any'],
  ['const list = () => [target];', 'list()[0]'],
  ['const make = () => ({ target });', 'make?.().target'],
  ['const bound = target.bind(note(7));', 'bound'],
  ['class K { #f = target; static of(k) { return k.#f; } }', 'K.of(new K())'],
  ['', '(note(0), dep.target)'],
  ['', '(dep.missing ?? dep.target)'],
];

// Ways to call what `f` reads, with `a` as the argument.
const CALLS = [
  (f, a) => `${f}(${a})`,
  (f, a) => `(${f})(${a})`,
  (f, a) => `${f}?.(${a})`,
  (f, a) => `${f}(...[${a}], note(1))`,
  (f, a) => `${f}.call(note('self'), ${a})`,
  (f, a) => `${f}.apply(null, [${a}])`,
  (f, a) => `Reflect.apply(${f}, null, [${a}])`,
  (f, a) => `${f}.bind(note(2), ${a})()`,
  (f, a) => `new (${f})(${a}).value`,
  (f, a) => (f.includes('?.') ? `(0, ${f})` : f) + `\`x\${${a}}\``,
  (f, a) => `${f}\n  /* on */ (${a}, // more\n 1)\n  .toString()`,
  (f, a) => `[${a}].map((each) => ${f}(each))[0]`,
];

// Places for the expression to stand in.
const PLACES = [
  (e) => e,
  (e) => `(() => ${e})()`,
  (e) => `(function (p = ${e}) { return p; })()`,
  (e) => `new (class { field = ${e}; })().field`,
  (e) => `(class { static field; static { this.field = ${e}; } }).field`,
  (e) => `[...(function* () { yield ${e}; })()][0]`,
  (e) => `({ m() { return ${e}; } }).m()`,
];

// Expressions that call nothing, or fail to.
const OTHERS = [
  'note(3)',
  'nothing?.target(note(4)).more',
  'nothing?.(note(5))',
  'dep.missing?.(note(6))',
  'String(delete nothing?.a().b)',
  'eval("typeof note")',
  ...[
    'dep.missing(note(8))',
    'dep?.missing()',
    "dep[note('absent')]()",
    'Object(dep).missing.deeper()',
    'Object(dep).missing()',
    'nothing()',
    '(nothing?.a)()',
    'new dep.missing()',
    'new arrow()',
    'dep.missing`a`',
    "'text'.missing()",
  ].map((failing) => `failure(() => ${failing})`),
];

const { call } = fc.letrec((tie) => ({
  argument: fc.oneof(
    { maxDepth: 2, depthIdentifier: 'call' },
    fc.constantFrom(...OTHERS).map((text) => ({ text, calls: 0 })),
    tie('call'),
  ),
  call: fc
    .tuple(
      fc.constantFrom(...HOLDERS),
      fc.constantFrom(...CALLS),
      fc.constantFrom(...PLACES),
      tie('argument'),
    )
    .map(([[declaration, read], form, place, argument]) => {
      const text = place(form(read, argument.text));
      return {
        text: declaration ? `(() => { ${declaration} return ${text}; })()` : text,
        calls: argument.calls + 1,
      };
    }),
}));

const programOf = ({ text }) => `const dep = require('dep'), { target } = dep, log = [];
  const note = (value) => (log.push(value), value), arrow = () => {};
  const failure = (run) => { try { run(); } catch (error) { return note(error.message); } };
  let nothing;
  exports.run = () => { const result = ${text}; return JSON.stringify([result, log]); };`;

function run(engine, program, { guards, isReplaced }) {
  const counts = { real: 0, body: 0 };
  const behaving = (name) =>
    function (...args) {
      counts[name]++;
      const seen = JSON.stringify([typeof this === 'object' ? Boolean(this) : typeof this, args]);
      return Object.assign(Object(seen), { value: seen });
    };
  const target = behaving('real');
  const { load, api } = realm(engine, programOf(program), {
    guards,
    file: 'src/a.js',
    packages: { dep: { target } },
  });
  const exported = load();
  if (isReplaced) api.replace(target, behaving('body'));
  return { outcome: exported.run(), ...counts };
}

test.each(WRITERS)('%s', (engine) => {
  const property = fc.property(call, (program) => {
    const plain = run(engine, program, { guards: false });
    expect(plain.real).toBe(program.calls);
    expect(run(engine, program, {})).toEqual(plain);
    expect(run(engine, program, { isReplaced: true })).toEqual({
      ...plain,
      real: 0,
      body: program.calls,
    });
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 80) });
});
