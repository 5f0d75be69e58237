import type { Options } from '@indirections/core';
import { unplugin } from './plugin';

/** The plugin for Rollup. */
export default function indirections(options: Options = {}): { name: string } {
  const [guards, routes] = [unplugin.rollup(options)].flat() as { name: string }[];
  // One plugin has one transform hook, so the second joins the list when the build starts.
  const addRoutes = (given: { plugins?: unknown[] }): object => ({
    ...given,
    plugins: [...(given.plugins ?? []).filter((plugin) => plugin !== routes), routes],
  });
  return routes ? Object.assign(guards!, { options: addRoutes }) : guards!;
}
