import { Behavior, isolate, replace, setDefault, spy, wrap } from 'indirections';
import * as kinds from './src/kinds';

const inTestFile = () => 1;

test.each([
  [
    'a function of the test file',
    () => spy(inTestFile),
    /'errors\.test\.ts', is excluded.*`include`/,
  ],
  ['no function', () => spy(undefined), /not a function but undefined/],
  ['a member that is a value', () => spy(kinds, 'LIMIT'), /not a function but 3.*replaceValue/],
  ['a misspelt key', () => spy(kinds.Animal.prototype, 'lags'), /no member lags\. Nearest: 'legs'/],
  ['a method asked of its class', () => spy(kinds.Animal, 'legs'), /pass its prototype/],
  ['an accessor without get', () => spy(Map.prototype, 'size'), /'get size'/],
  [
    'a frozen member, everywhere',
    () => spy(Object.freeze({ inTestFile }), 'inTestFile', { everywhere: true }),
    /frozen/,
  ],
  ['a misspelt name', () => spy('src/kinds.ts:gret'), /Nearest: 'src\/kinds\.ts:greet'/],
  [
    'a variable that holds no function',
    () => spy('src/kinds.ts:LIMIT'),
    /not a function but 3.*replaceValue/,
  ],
  ['a name without a path', () => spy('greet'), /path:name.*'src\/kinds\.ts:greet'/],
  ['a selector for a body', () => spy('src/**:greet'), /use setDefault/],
  ['no body', () => replace(kinds.greet, 5), /body of replace needs a function, but got 5/],
  [
    'a misspelt option',
    () => spy(Date, 'now', { everywere: true }),
    /has no option .*Nearest: 'everywhere'/,
  ],
  ['a wrong behaviour', () => setDefault('**', 'Throw'), /'Throw' is not a behaviour/],
  ['a scope without functions', () => setDefault({}, Behavior.DefaultValue), /no function/],
  [
    'a misspelt exception',
    () => setDefault('**', Behavior.DefaultValue, { except: ['src/kinds.ts:gret'] }),
    /Nearest/,
  ],
])('%s', (_, attempt, message) => {
  expect(attempt).toThrow(message);
  expect(kinds.greet('you')).toBe('HI YOU!');
});

test('an id of a module that loads later is checked when it loads', () => {
  replace('src/statics.ts:Registry.creat', () => '');
  expect(() => require('./src/statics')).toThrow(/Nearest: 'src\/statics\.ts:Registry\.create'/);
});

test('static initialisers cannot be wrapped', () => {
  wrap('src/boot.ts:Licence.static', () => {});
  expect(() => require('./src/boot')).toThrow(/cannot be wrapped.*replace or spy/);
});

test('an id or selector that never matched throws when its context ends, and all is undone', () => {
  const misspelt = () => {
    replace(kinds.greet, () => 'fake');
    replace('src/knids.ts:greet', () => '');
  };
  expect(() => isolate(misspelt)).toThrow(/matched nothing.*Nearest: 'src\/kinds\.ts:greet'/);
  expect(kinds.greet('you')).toBe('HI YOU!');
  expect(() => isolate(() => setDefault('src/bd/**', Behavior.NotImplemented))).toThrow(
    /matched nothing/,
  );
});

test('a fence around files that get no guards is an error', () => {
  expect(() => isolate(() => setDefault('*.test.ts', Behavior.NotImplemented))).toThrow(
    /matches only files without guards, such as '\w+\.test\.ts'/,
  );
});

test('a fence around code that exists, but was never imported, is no error', () => {
  expect(isolate(() => setDefault('src/db/**', Behavior.NotImplemented).calls)).toEqual([]);
});

test('an unmet id does not hide the error that ended its context', () => {
  const failing = () => {
    replace('src/nowhere.ts:f', () => {});
    throw new Error('the real failure');
  };
  expect(() => isolate(failing)).toThrow('the real failure');
});
