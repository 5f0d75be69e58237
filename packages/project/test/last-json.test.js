import { lastJsonText } from '../src/last-json.ts';

test.each([[{}], [[]], [{ a: 1 }], [[{ a: 1 }]], [['a']]])(
  'finds %j after what a plugin printed',
  (value) => {
    const output = `3:12:44 PM [plugin] no config {found}\n\n${JSON.stringify(value)}\n`;
    expect(JSON.parse(lastJsonText(output))).toEqual(value);
  },
);
