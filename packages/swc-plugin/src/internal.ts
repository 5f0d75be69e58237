// For the runners and the command. Not public.
export { compile, compileSync } from './compile';
export { analyse, guardFile, withMap } from './guard-file';
export { Lines } from './offsets';
export { parse, parserFor, type Parsed } from './parse';
export { textOf, type Raw } from './raw';
export { parametersOf } from './read-functions';
export { childrenOf, type Reader } from './reader';
export { inlineMapComment } from './source-map';
