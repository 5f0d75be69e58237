import { createContext } from 'node:vm';
import { Scripts } from '../kept-scripts.ts';

test('the kept scripts stay within their bound, and a project over it still finds some', () => {
  const source = (name) => `return '${name}';`;
  const scripts = new Scripts(undefined, source('a').length * 2);
  const runTestFile = (names) => {
    scripts.startTestFile();
    return [...names]
      .map((name) => scripts.functionOf(source(name), name, '', createContext())?.() ?? '-')
      .join('');
  };
  expect(['abc', 'abc', 'cd', 'cd', 'abc'].map(runTestFile)).toEqual([
    'ab-',
    'ab-',
    '--',
    'cd',
    '--c',
  ]);
});
