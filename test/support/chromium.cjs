const { existsSync } = require('node:fs');
const path = require('node:path');

/** The full path of the browser that `CHROMIUM` names, or of the one on the PATH. */
exports.findChromium = () => {
  const name = process.env.CHROMIUM ?? 'chromium';
  const places = process.env.PATH.split(path.delimiter).map((folder) => path.resolve(folder, name));
  return places.find((file) => existsSync(file)) ?? name;
};
