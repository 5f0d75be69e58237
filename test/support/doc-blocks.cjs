/** The code blocks of a page of the manual, each as the path in its first line and its text. */
exports.blocksIn = (text) =>
  Array.from(text.matchAll(/^```[jt]s\n([^]*?)^```/gm), ([, code]) => [
    /^\/\/ (\S+)\n/.exec(code)[1],
    code,
  ]);
