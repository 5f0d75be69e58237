// For the runners and the command. Not public.
export { guardAfter, guardAround, guardSource } from './around';
export { compile, compileSync } from './compile';
export { CompiledMap } from './compiled-map';
export { guardForCoverage, type Plain } from './for-coverage';
export { analyse, guardFile, planSource, withGuards, type Planned } from './guard-file';
export { mapByShape } from './map-by-shape';
export { moveStatements } from './move-statements';
export { parse, parserFor, type Parsed } from './parse';
export * from './raw';
export { readProgram } from './read';
export { parametersOf } from './read-functions';
export { childrenOf, type Reader } from './reader';
export { GUARD_SOURCE, routeCompiled, type Compiled } from './route-compiled';
export { splitMap, withInlineMap } from './map-comment';
export { mapOf, withoutOverruns, type SourceMap } from './source-map';
export { noteLastingThread } from './swc';
export { guardLast, writeLast, type Source } from './write-last';
