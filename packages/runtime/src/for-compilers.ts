// What `core` writes into a compiled file, for the runtime to read. This does not load the runtime.
export * from './protocol/hub';
