// Puts the hooks for a kind of contact in place while its site has a rule, and takes them out after.
import type { Site } from '../calls/model';
import { endAllContexts } from '../contexts/context';
import { endLeftovers, offerLeftovers } from '../contexts/leftovers';
import { stopFollowingWork } from '../contexts/late-work';
import { nodeModule } from '../support/platform';
import { bun, hookBunNetwork, hookBunProcesses } from './bun';
import { hookEnv } from './env';
import { hookHttp2 } from './http2';
import { endLateFences } from './late-fences';
import { CONTACT_SITES, type ContactKind, type Undo } from './model';
import { hookProcesses } from './processes';
import { markReporting } from './runner';
import { hookSockets } from './sockets';
import { hookWeb } from './web';

/** Each of these puts hooks in place, and yields what takes them out. */
type Hooks = () => Generator<Undo>;

function hooksFor(kind: ContactKind): Hooks[] {
  const isInBrowser = nodeModule('net') === undefined;
  if (isInBrowser) return kind === 'network' ? [hookWeb] : [];
  if (kind === 'env') return [hookEnv];
  if (kind === 'process') return [bun ? hookBunProcesses : hookProcesses];
  return bun ? [hookSockets, hookHttp2, hookBunNetwork] : [hookSockets, hookHttp2];
}

const LEFTOVERS = {
  settings: endAllContexts,
  lateFences(): void {
    endLateFences();
    stopFollowingWork();
  },
};

function installWhileArmed(kind: ContactKind): Site['toggled'] {
  const undos: Undo[] = [];
  return (isArmed) => {
    if (!isArmed)
      return undos
        .splice(0)
        .reverse()
        .forEach((undo) => undo());
    // Hooks of another realm could not be taken out from beneath ours.
    endLeftovers('lateFences');
    undos.push(offerLeftovers(LEFTOVERS));
    // One by one, so that the earlier hooks are taken out again where a later one throws.
    for (const hooks of [markReporting, ...hooksFor(kind)])
      for (const undo of hooks()) undos.push(undo);
  };
}

export function siteFor(kind: ContactKind): Site {
  const site = CONTACT_SITES[kind];
  site.toggled ??= installWhileArmed(kind);
  return site;
}

export const allContactSites = (): Site[] =>
  (Object.keys(CONTACT_SITES) as ContactKind[]).map(siteFor);
