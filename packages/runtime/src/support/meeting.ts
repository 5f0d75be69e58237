import { hubOf, VERSION, VERSION_CURE, type Hub } from '../protocol/hub';
import { IndirectionsError } from './errors';

export const hub: Hub = hubOf(globalThis);

if (hub.version !== VERSION) {
  throw new IndirectionsError(
    `This is indirections ${VERSION}, but code from version ${hub.version} is already loaded. ${VERSION_CURE}`,
  );
}
