// Built as a file of its own, for a module that loads ahead of the set-up file, as a global set-up does.
export { connect } from '@indirections/core/connect';
