import {
  attempt,
  IndirectionsError,
  isObject,
  type AnyFunction,
} from '@indirections/runtime/for-all';
import { internals } from '@indirections/runtime/for-extensions';
import type { OptionalSource } from '../options';
import { loadPeer } from '../platform';
import { patchConsole } from './console';
import { patchDebug } from './debug';
import { patchNest } from './nest';
import { Patches } from './patches';
import { isPino, patchPino, watcherOf, watchNewLoggers } from './pino';
import { patchWinston, winstonPrototypeOf } from './winston';

function samplePino(): object | undefined {
  const pino = loadPeer<(options: object, stream: object) => object>('pino');
  const logger = attempt(() => pino?.({}, { write() {} }));
  return logger && isPino(logger) ? logger : undefined;
}

/** So that a logger made between this import and a capture keeps its templates. */
export function prepareSources(): void {
  const logger = samplePino();
  if (logger) watchNewLoggers(logger);
}

let patches: Patches | undefined;

function patchLogger(value: object, into: Patches): void {
  const winston = winstonPrototypeOf(value);
  if (winston) patchWinston(winston, into);
  else if (isPino(value)) patchPino(value, into);
}

function requirePeer<Peer>(name: string, source: OptionalSource): Peer {
  const peer = loadPeer<Peer>(name);
  if (peer) return peer;
  throw new IndirectionsError(
    `\`also\` names '${source}', but the package ${name} cannot be loaded from the working folder. Install it there, or take it out of \`also\`.`,
  );
}

const OPTIONAL_SOURCES: Record<OptionalSource, (into: Patches) => void> = {
  nest: (into) => patchNest(requirePeer('@nestjs/common', 'nest'), into),
  debug: (into) => patchDebug(requirePeer('debug', 'debug'), into),
};

export function patchSources(also: readonly OptionalSource[]): void {
  if (!patches) {
    const fresh = (patches = new Patches());
    const met = new WeakSet<object>();
    // Instrumented code shows each logger just before it calls it, from whatever copy of a library.
    const observer = (method: AnyFunction, owner: unknown): AnyFunction | undefined => {
      if (!isObject(owner)) return fresh.unplaced.get(method);
      if (!met.has(owner) && met.add(owner)) attempt(() => patchLogger(owner, fresh));
      return watcherOf(method) ?? fresh.unplaced.get(method);
    };
    fresh.add(internals.observeRoutes(observer));
  }
  patchConsole(patches);
  for (const source of also) OPTIONAL_SOURCES[source](patches);
  const winston = loadPeer<{ Logger?: { prototype: object } }>('winston');
  for (const sample of [samplePino(), winston?.Logger?.prototype]) {
    if (sample) patchLogger(sample, patches);
  }
}

export function unpatchSources(): void {
  patches?.remove();
  patches = undefined;
}
