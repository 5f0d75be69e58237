// Ways to write a program. Each gets it with semicolons, without them, and as the tokens of the former.

/** Each gap between two tokens becomes `gap`, but for one that was empty. Comments are left out. */
const joined = ({ withSemicolons, tokens }, gap) =>
  tokens
    .map(({ type, start, end }, at) => {
      if (typeof type === 'string') return '';
      const isApart = at > 0 && tokens[at - 1].end < start;
      return (isApart ? gap : '') + withSemicolons.slice(start, end);
    })
    .join('');

exports.STYLES = {
  'no semicolons': ({ without }) => without,
  'no semicolons and no last newline': ({ without }) => without.trimEnd(),
  'no semicolons, with CRLF': ({ without }) => without.replace(/\r?\n/g, '\r\n'),
  'a comment as the last line': ({ without }) => `${without}// the end`,
  'a comment after the last statement': ({ without }) => `${without.trimEnd()} // the end`,
  'one line': (program) => joined(program, ' ').replace(/;$/, ''),
  'a comment in each gap': (program) => joined(program, ' /* ; { */ '),
};
