export {
  flagsOf,
  nodeArgumentsOf,
  spelt,
  valueOf,
  withoutFlags,
  type ScriptCommand,
  type Word,
} from './commands';
export { Changes, Refusal } from './edit/changes';
export { ConfigScript } from './edit/config-script';
export { itemsOf, valuesUnder } from './edit/config-tree';
export { Journal } from './edit/journal';
export type * from './host';
export {
  ask,
  binOf,
  isLocal,
  jsonIn,
  launch,
  launchNode,
  NotChecked,
  stopAll,
  withoutSetUp,
} from './launch';
export { findFile, foldersUpFrom, glob, Package, Project, SCRIPT_EXTENSIONS } from './project';
export { rootOption, storeRoot } from './roots';
