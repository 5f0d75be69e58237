// Node finds a CommonJS file's export names in its text.
import { parse } from 'cjs-module-lexer';
import { instrument } from 'indirections/swc';
import { transformSync } from '@babel/core';
import { root } from '../../../test/support/engines.cjs';

const filename = `${root}/src/a.cjs`;

const GUARDED = {
  swc: (source) => instrument(source, { filename, root, enabled: true }).code,
  babel: (source) =>
    transformSync(source, {
      filename,
      configFile: false,
      plugins: [[require('indirections/babel'), { root, enabled: true }]],
    }).code,
};

const VALUES = [
  ...['function () {}', 'async (x) => x', '(x) => x', 'class {}', '{ m() {} }', 'f(1)', 'o.f(1)'],
  ...['new K()', 'require("x")', 'require("x")(1)', 'require("x").f(1)'],
];

const SOURCES = [
  ...VALUES.flatMap((value) => [
    `module.exports = ${value};`,
    `module.exports = { a, b: ${value}, c };`,
    `exports.a = ${value}; module.exports.b = ${value};`,
  ]),
  'module.exports = { ...require("x"), ...require("y"), a };',
  'if (f()) module.exports = require("x"); else module.exports = require("y")(1);',
];

function namesIn(code) {
  const { exports, reexports } = parse(code);
  return [exports, reexports].map((names) => [...new Set(names)].sort());
}

describe.each(Object.keys(GUARDED))('%s', (engine) => {
  test.each(SOURCES)('%s', (source) => {
    const code = GUARDED[engine](`function withGuard() {}\n${source}`);
    expect(code).toContain('indirections-guards');
    expect(namesIn(code)).toEqual(namesIn(source));
  });
});
