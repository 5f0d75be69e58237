// For an entry that builds on `register`.
export { settings } from './compile';
export { register } from './install';
export { isPreloaded } from './preloads';
export { projectFolder } from './project-folder';
