// What each test file pays: the runtime, evaluated in a fresh realm, as Jest does it.
const { readFileSync } = require('node:fs');
const vm = require('node:vm');
const { compare, interleave, timed } = require('./measure.cjs');

const source = readFileSync(require.resolve('indirections'), 'utf8');

function loadRuntime() {
  const parsingContext = vm.createContext({ process });
  return timed(() => vm.compileFunction(source, ['exports'], { parsingContext })({}));
}

const { load, realm } = interleave(
  { load: loadRuntime, realm: () => timed(() => vm.createContext()) },
  { rounds: 21 },
);
console.log(
  compare('loading the runtime in a test file, against making an empty realm', load, realm),
);
