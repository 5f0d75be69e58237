/** The test that `init` has printed, by the path in its first line. */
exports.firstTestIn = (output) => {
  const text = output.split('A first test to try:\n\n')[1].replace(/^ {2}/gm, '');
  return { [/^\/\/ (.+)/.exec(text)[1]]: text.slice(0, text.lastIndexOf('});') + 4) };
};
