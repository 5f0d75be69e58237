// What the plugin hands to the set-up file, through Vitest's `provide`.
import type { Settings } from '@indirections/core';

export const PROVIDED = 'indirections';

export interface Provided {
  setUpFiles: string[];
  settings: Settings;
  /** The path of the entry that writes guards into a required file. */
  guardRequiredFile: string;
  /** The run measures coverage with V8. */
  countsWithV8: boolean;
  isSwitchedOff: boolean;
  whyNoGuards: string | undefined;
}
