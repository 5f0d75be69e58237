import fc from 'fast-check';
import { compile, guardedNames, realm } from '../../../test/support/engines.cjs';

const name = fc.constantFrom('a', 'b', 'c');
const parameters = fc.constantFrom(
  '',
  'x',
  'x, y = note(1)',
  '{ x = note(2) } = {}, ...more',
  '[x] = [note(3)], y = x',
  'x = () => note(4)',
);

// Every function that a program makes is called, and every step leaves a note.
const { statements } = fc.letrec((tie) => {
  const body = fc
    .tuple(tie('statements'), tie('value'))
    .map(([steps, value]) => `{ ${steps} return ${value}; }`);
  const from =
    (...parts) =>
    (write) =>
      fc.tuple(...parts).map((values) => write(...values));
  const depthIdentifier = fc.createDepthIdentifier();
  const limited = (...choices) => fc.oneof({ maxDepth: 4, depthIdentifier }, ...choices);
  return {
    value: limited(
      fc.constantFrom(
        'note(5)',
        'Math.abs(-6)',
        '(note(7), typeof this)',
        'Date.parse?.("2000")',
        'String(note(8)).length',
      ),
      from(parameters, tie('value'))((list, value) => `(${list}) => (${value})`),
      from(
        fc.constantFrom('', 'own'),
        parameters,
        body,
      )((own, list, block) => `function ${own}(${list}) ${block}`),
      from(
        name,
        parameters,
        body,
        tie('value'),
      )(
        (key, list, block, value) =>
          `{ ${key}(${list}) ${block}, get g() { return note(9); }, v: ${value} }`,
      ),
      from(
        fc.constantFrom('', 'extends Base'),
        tie('members'),
      )((base, members) => `class ${base} { ${members} }`),
    ),
    members: fc
      .array(
        limited(
          fc.constant('static { note(10); }'),
          from(
            fc.constantFrom('', 'static'),
            name,
            tie('value'),
          )((kind, key, value) => `${kind} ${key} = ${value};`),
          from(
            fc.constantFrom('', 'static'),
            name,
            parameters,
            body,
          )((kind, key, list, block) => `${kind} ${key}(${list}) ${block}`),
        ),
        { maxLength: 3 },
      )
      .map((members) => members.join('\n')),
    statements: fc
      .array(
        limited(
          fc.constant('note(11);'),
          from(
            fc.constantFrom('const', 'let'),
            name,
            tie('value'),
          )((keyword, id, value) => `{ ${keyword} ${id} = ${value}; use(${id}); }`),
          from(
            name,
            parameters,
            body,
          )((id, list, block) => `{ use(${id}); function ${id}(${list}) ${block} }`),
          from(
            name,
            tie('members'),
          )(
            (id, members) =>
              `{ class ${id.toUpperCase()} { ${members} } use(${id.toUpperCase()}); }`,
          ),
          from(tie('statements'))((steps) => `for (let i = 0; i < 2; i++) { ${steps} }`),
          from(tie('value'))((value) => `use(${value});`),
        ),
        { maxLength: 3 },
      )
      .map((steps) => steps.join('\n')),
  };
});

const HARNESS = `export const log = []; function note(n) { log.push(n); return n; } class Base { base = note(0); }
function use(value) {
  if (typeof value === 'function') {
    log.push(value.name, value.length);
    const isClass = /^class/.test(String(value));
    if (isClass) for (const key of ['a', 'b', 'c']) use(value[key]);
    use(isClass ? new value() : value());
  } else if (value && typeof value === 'object') {
    for (const key of ['a', 'b', 'c', 'g', 'v']) use(value[key]);
  } else log.push(value);
}\n`;

test('generated programs behave alike with and without guards, and get the same ids from both engines', () => {
  const property = fc.property(statements, (program) => {
    const source = HARNESS + program;
    const ids = guardedNames(compile('swc', source).code);
    expect(guardedNames(compile('babel', source).code)).toEqual(ids);
    for (const engine of ['swc', 'babel']) {
      const { log } = realm(engine, source, { guards: false }).load();
      expect(realm(engine, source).load().log).toEqual(log);
      const spied = realm(engine, source);
      for (const id of ids) spied.api.spy(`src/a.ts:${id}`);
      expect(spied.load().log).toEqual(log);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});
