// For an entry that builds on `register`.
export { settings } from './compile';
export { register } from './install';
export { isPreloaded, SERVER_ENTRY } from './set-up-files';
