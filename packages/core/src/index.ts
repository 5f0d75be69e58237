export { skipSpace } from './comments';
export { planCompiled, type CompiledPlan } from './compiled/plan-compiled';
export { deferGuards } from './coverage/deferred';
export { guessedNamesIn } from './coverage/guessed-names';
export { INSERTIONS_KEY, withoutInsertions } from './coverage/ranges';
export type { CountedFunction, Insertions, Span } from './coverage/ranges';
export {
  mergeEdits,
  piecesOf,
  textOf,
  type Code,
  type Counted,
  type Edit,
  type Move,
} from './edits';
export { MOST_DEPTH, tooDeepError } from './limits';
export { CONNECT, GUARD_TAG, trailerText } from './module-text';
export type { Dialect } from './plan/dialect';
export { collectFacts } from './plan/facts';
export { planFile, type Plan } from './plan/plan-file';
export { Reason, type Finding } from './plan/planner';
export type { CallList } from './routes/call-list';
export { planRoutes, type RoutedTree } from './routes/plan-routes';
export { fingerprint, swcVersion } from './settings/fingerprint';
export { readJsonFile } from './settings/json-file';
export { relativeRoot } from './settings/paths';
export { checkOptions, type Options } from './settings/options';
export { COMPONENT_EXTENSION, includedPackages, SOURCE_EXTENSION } from './settings/selection';
export { selectFile, selectPath, type SelectedFile } from './settings/selection';
export { CONFIG_FILE, resolveSettings, type Settings } from './settings/settings';
export type * as Syntax from './syntax';
export { blanked, lastAtOrBefore, lineEndOf, Lines } from './lines';
export { isComponentName, markBare, walk } from './tree';
export { readTsconfig } from './settings/tsconfig';
