// Asks the project's Mocha what it makes of a command line and its config files.
import { serve } from '../common/inside';
import { findConfigFile, loadOptions } from './private';

await serve(({ args }: { args: string[] }) => {
  const options = loadOptions(args);
  if (!options) throw new Error('This version of Mocha cannot be asked for its options.');
  return { options, found: findConfigFile() };
});
