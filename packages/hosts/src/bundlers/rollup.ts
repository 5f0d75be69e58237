import { resolveSettings, type Options } from '@indirections/core';
import { forRollup } from './in-rollup';

/** The plugin for Rollup. */
export default function indirections(options: Options = {}): { name: string } {
  const settings = resolveSettings(options, { announces: 'elsewhere' });
  // A script may set `NODE_ENV=production` after it has made its plugins. Builds that share this
  // object may overlap, so once one is for production, none gets guards.
  const buildStart = (): void => {
    settings.enabled &&= resolveSettings(options, { announces: 'now' }).enabled;
  };
  return Object.assign(forRollup(settings), settings.enabled && { buildStart });
}
