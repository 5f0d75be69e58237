// Values on their way out of the scope.
import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import { AGAIN } from '../file/format';
import { revive } from '../values/revive';
import { store } from '../values/store';
import { pathText, Unstorable, type Path, type Stored } from '../values/stored';
import { failure, refusalText, refuse, type Edge } from './edge';

const labelAt = (label: string, path: Path): string => label + pathText(['', ...path]);

export interface Taken {
  stored: Stored;
  /** For the caller: the value itself, or a copy of it with stand-ins for its live parts. */
  given: unknown;
  /** Settles once all its content has been read. */
  whole?: Promise<unknown>;
}

/** `name` starts the path in a refusal, as in `result.cursor`. */
export function take(edge: Edge, label: string, value: unknown, name: string): Taken {
  const [pending, originals] = [[] as Promise<void>[], new Map<object, unknown>()];
  let isLive = false;
  const live = (part: object, path: Path): Stored => {
    isLive = true;
    return edge.nodeOf(part, labelAt(label, path.slice(1))) as Stored;
  };
  let stored: Stored;
  try {
    const { keys } = edge.settings;
    stored = edge.side.inside(() =>
      store(value, name, { keys, live, pending, originals, unwrap: (part) => edge.unwrap(part) }),
    );
  } catch (error) {
    throw error instanceof Unstorable ? refuse(edge, label, error) : error;
  }
  const given = isLive
    ? revive(stored, { live: (node) => edge.standInOf(node, label), originals })
    : value;
  if (pending.length === 0) return { stored, given };
  const unread = new IndirectionsError(
    refusalText(label, new Unstorable([name], 'has content that was still being read')),
  );
  edge.recording.unfinished.add(unread);
  const whole = Promise.all(pending).then(() => edge.recording.unfinished.delete(unread), String);
  return { stored, given, whole };
}

export const cannotReplay = ({ recording }: Edge, cause: string): Error =>
  failure(
    `The recording of ${quote(recording.name)} in ${quote(recording.file.path)} cannot be replayed: ${cause}. Mend that, or ${AGAIN}.`,
  );

/** A fresh value from a recording. */
export function give(edge: Edge, label: string, stored: Stored): unknown {
  try {
    return revive(stored, { live: (node, path) => edge.standInOf(node, labelAt(label, path)) });
  } catch (error) {
    throw cannotReplay(edge, (error as Error).message);
  }
}
