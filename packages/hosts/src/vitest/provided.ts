// What the plugin hands to the set-up file, through Vitest's `provide`.
export const PROVIDED = 'indirections';

export interface Provided {
  setUpFiles: string[];
  strict: boolean | undefined;
  isSwitchedOff: boolean;
  whyNoGuards: string | undefined;
}
