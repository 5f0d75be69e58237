// Functions that no guard or call site reaches are caught by patching the property that holds them.
import type { Label, Site } from '../calls/model';
import type { AnyFunction, Access } from '../protocol/hub';
import { overlay, valueLayer, type Layer } from '../support/overlay';
import { isProxy } from '../support/platform';
import {
  canDefine,
  classOfPrototype,
  getOwnPropertyDescriptor,
  isFunction,
  isObject,
  ownValue,
} from '../support/reflect';
import { syncNodeExports } from './node-exports';
import { observeRoutes } from './observers';
import { isAnyToolsMock } from './other-mocks';
import { standIn, unguardedSite } from './stand-in';

/** What is behind a stand-in. */
export interface Patch {
  real: AnyFunction;
  /** Its own, and then those of the stand-in that it was put over. */
  sites: Site[];
  /** Gives what runs as the real code. */
  code?: () => AnyFunction;
}

export interface Place {
  holder: object;
  key: PropertyKey;
  access: Access;
}

const patchesByStandIn = new WeakMap<object, Patch>();

/** The patch that `fn` is the stand-in of, if any. */
export const patchBehind = (fn: AnyFunction): Patch | undefined => patchesByStandIn.get(fn);

/** What the routes pass as an argument in place of each function. Code with guards may pass one on to `replace`. */
const realsByRouteStandIn = new WeakMap<object, AnyFunction>();

export const rememberRouteStandIn = (standIn: AnyFunction, real: AnyFunction): void =>
  void realsByRouteStandIn.set(standIn, real);

export const unpatched = (fn: AnyFunction): AnyFunction =>
  patchBehind(fn)?.real ?? realsByRouteStandIn.get(fn) ?? fn;

/** For a stand-in that is made elsewhere, so that it too leads to its function. */
export const rememberPatch = (standIn: AnyFunction, patch: Patch): void =>
  void patchesByStandIn.set(standIn, patch);

/** Gives a function to run in place of `real`. */
type Diversion = (real: AnyFunction) => AnyFunction;

/** One property's stand-in. It is in place for as long as a rule or a diversion needs it. */
class PropertyPatch implements Patch {
  readonly real: AnyFunction;
  readonly sites: Site[];
  readonly code: () => AnyFunction;
  readonly value: AnyFunction;
  /** The property is an export, whose copies have to follow. */
  isExport = false;
  users = 0;
  private readonly undos: (() => void)[] = [];
  private readonly diversions = new Set<Diversion>();
  private readonly codeBeneath: () => AnyFunction;
  /** What a mock that was there first has put back. */
  private restored: AnyFunction | undefined;
  private diverted: AnyFunction | undefined;

  constructor(
    readonly place: Place,
    readonly found: AnyFunction,
    label: Label,
  ) {
    const beneath = patchBehind(found);
    const real = (this.real = unpatched(found));
    const site = { ...unguardedSite(real, label), isGetter: place.access === 'get' };
    const further = beneath?.sites.filter(({ module }) => !module) ?? [];
    this.sites = [site, ...further];
    this.codeBeneath = beneath?.code ?? (() => real);
    this.code = () => this.diverted ?? this.restored ?? this.codeBeneath();
    this.value = standIn(real, site, { further, code: this.code, isForEveryone: true });
    site.toggled = (isArmed) => (isArmed ? this.retain() : this.release());
    rememberPatch(this.value, this);
  }

  private retain(): void {
    if (this.users++ > 0) return;
    const { place, real, value } = this;
    const layer: Layer =
      place.access === 'value'
        ? valueLayer(value, false)
        : (beneath) => ({ ...beneath, [place.access]: value });
    this.undos.push(overlay(place.holder, place.key, layer));
    if (isAnyToolsMock(real))
      this.undos.push(observeRoutes((callee) => this.coverAgain(callee, layer)));
    if (!this.isExport) return;
    // So that `date.constructor === Date` still holds.
    const prototype = ownValue(real, 'prototype');
    const isClass = isObject(prototype) && classOfPrototype(prototype) === real;
    if (isClass && canDefine(prototype, 'constructor'))
      this.undos.push(overlay(prototype, 'constructor', layer));
    syncNodeExports();
  }

  /** Restoring a mock that was there first puts its function over our stand-in. That shows at the next routed call. */
  private coverAgain(callee: AnyFunction, layer: Layer): AnyFunction | undefined {
    const { holder, key } = this.place;
    const found = ownValue(holder, key);
    if (!isFunction(found) || patchBehind(found) || isAnyToolsMock(found)) return undefined;
    this.restored = found;
    this.compose();
    this.undos.unshift(overlay(holder, key, layer));
    return callee === found ? this.value : undefined;
  }

  private release(): void {
    if (--this.users > 0) return;
    for (const undo of this.undos.splice(0)) undo();
    this.restored = undefined;
    if (this.isExport) syncNodeExports();
  }

  private compose(): void {
    this.diverted = undefined;
    for (const diversion of this.diversions) this.diverted = diversion(this.code());
  }

  divert(diversion: Diversion): () => void {
    const undo = (): void => {
      if (!this.diversions.delete(diversion)) return;
      this.compose();
      this.release();
    };
    this.diversions.add(diversion);
    try {
      this.retain();
      this.compose();
    } catch (error) {
      undo();
      throw error;
    }
    return undo;
  }
}

const patchesByHolder = new WeakMap<object, Record<Access, Map<PropertyKey, PropertyPatch>>>();

/** The same property may be reached through a Proxy of its holder, as `Date.now` is while `Date` is patched. */
function isSamePlace(
  { place: placed, value }: PropertyPatch,
  { holder, key, access }: Place,
): boolean {
  const mayBeSame = [placed.holder, holder].some(
    (each) => isProxy(each) || patchesByStandIn.has(each),
  );
  return (
    mayBeSame &&
    placed.key === key &&
    Reflect.get(getOwnPropertyDescriptor(holder, key) ?? {}, access) === value
  );
}

/** A property keeps its stand-in, so that a library which has saved that obeys later rules too. */
function patchAt(place: Place, found: AnyFunction, label: Label): PropertyPatch {
  const { holder, key, access } = place;
  if (!patchesByHolder.has(holder))
    patchesByHolder.set(holder, { value: new Map(), get: new Map(), set: new Map() });
  const patches = patchesByHolder.get(holder)![access];
  const [known, placed] = [patches.get(key), patchBehind(found)];
  const isInPlace =
    placed instanceof PropertyPatch && placed.users > 0 && isSamePlace(placed, place);
  // While it is in use, another tool may have put the function back over it.
  const isKnown = known?.value === found || (known?.found === found && known.users === 0);
  const patch = isInPlace ? placed : isKnown ? known : new PropertyPatch(place, found, label);
  if (patch.users === 0) Object.assign(patch.sites[0]!, { id: label.id, spelling: label.spelling });
  patches.set(key, patch);
  return patch;
}

/** A site whose stand-in takes the place of `found` for as long as the site has rules. */
export function patchSite(place: Place, found: AnyFunction, label: Label, isExport = false): Site {
  const patch = patchAt(place, found, label);
  patch.isExport ||= isExport;
  return patch.sites[0]!;
}

/**
 * Changes what a property's real code is, until the returned function is called. Spies, bodies and
 * defaults stay in front of it, whichever was set first.
 */
export function divert(place: Place, found: AnyFunction, diversion: Diversion): () => void {
  const id = String(place.key);
  return patchAt(place, found, { id, spelling: id }).divert(diversion);
}
