// Functions that no guard or call site reaches are caught by patching the property that holds them.
import type { Label, Site } from '../calls/model';
import type { AnyFunction, Access } from '../protocol/hub';
import { overlay, valueLayer, type Layer } from '../support/overlay';
import { nodeModule } from '../support/platform';
import { canDefine, classOfPrototype, isObject, ownValue } from '../support/reflect';
import { standIn, unguardedSite } from './stand-in';

export interface Patch {
  site: Site;
  real: AnyFunction;
}

const patchesByStandIn = new WeakMap<object, Patch>();

/** The patch that `fn` is the stand-in of, if any. */
export const patchBehind = (fn: AnyFunction): Patch | undefined => patchesByStandIn.get(fn);

export const unpatched = (fn: AnyFunction): AnyFunction => patchBehind(fn)?.real ?? fn;

/** For a stand-in that is made elsewhere, so that it too leads to its function. */
export const rememberPatch = (standIn: AnyFunction, patch: Patch): void =>
  void patchesByStandIn.set(standIn, patch);

/** Node's ES module exports are copies, which follow the CommonJS ones only on request. */
export function syncNodeExports(): void {
  (nodeModule('module') as typeof import('node:module') | undefined)?.syncBuiltinESMExports();
}

/** A site whose stand-in takes the place of `found` for as long as the site has rules. */
export function patchSite(
  { holder, key, access }: { holder: object; key: PropertyKey; access: Access },
  found: AnyFunction,
  label: Label,
  changed?: () => void,
): Site {
  const existing = patchBehind(found);
  if (existing?.site.armed.length) return existing.site;
  const real = unpatched(found);
  const site = unguardedSite(real, label);
  const value = standIn(real, site, true);
  patchesByStandIn.set(value, { site, real });
  const layer: Layer =
    access === 'value' ? valueLayer(value, false) : (beneath) => ({ ...beneath, [access]: value });
  // So that `date.constructor === Date` still holds.
  const prototype = ownValue(real, 'prototype');
  const isClassPlace =
    changed !== undefined && isObject(prototype) && classOfPrototype(prototype) === real;
  const undos: (() => void)[] = [];
  site.toggled = (isArmed) => {
    for (const undo of undos.splice(0)) undo();
    if (isArmed) undos.push(overlay(holder, key, layer));
    if (isArmed && isClassPlace && canDefine(prototype, 'constructor'))
      undos.push(overlay(prototype, 'constructor', layer));
    changed?.();
  };
  return site;
}
