import { resolveSettings, type Options } from '@indirections/core';
import { forRollup } from './in-rollup';

/** The plugin for Rollup. */
export default function indirections(options: Options = {}): { name: string } {
  const buildStart = (): void => void resolveSettings(options, { announces: 'now' });
  const settings = resolveSettings(options, { announces: 'elsewhere' });
  return Object.assign(forRollup(settings), settings.enabled && { buildStart });
}
