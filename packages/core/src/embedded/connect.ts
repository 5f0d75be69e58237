// Introduces a compiled file to the runtime. The build turns this folder into the text of one ES5
// function, which goes into every file. It has to work before the runtime has loaded, and where
// the runtime never loads. It names no global, since the user's file may declare any of them.
import {
  HUB_KEY,
  hubOf,
  VERSION,
  VERSION_CURE,
  type CompiledModule,
  type Connect,
  type GuardEntry,
  type Handle,
  type Hub,
  type ModuleTable,
  type RegisteredRow,
} from '@indirections/runtime/for-compilers';
import { showWrittenParameters } from './function-text';
import { routerFor } from './router';

const idle = (() => false) as unknown as GuardEntry;
idle.skips = idle;

type Keyed = Record<PropertyKey, object>;

/** Compiled to ES5, an async function only passes its call on to the one that has the guard. */
const holdsGuard = (source: string, gateName: string, index: number): boolean =>
  source.indexOf(gateName + '(' + index + ')') >= 0 ||
  /\{\s*return _\w+\.apply\(this, arguments\);\s*\}$/.test(source);

/** A later load takes the place of an earlier one. The parts of a split file are told apart by their tables. */
function wait(hub: Hub, file: CompiledModule, table: string): void {
  const key = file.isPart ? table : file.root + '/' + file.path;
  const earlier = hub.waiting.get(key);
  if (earlier) earlier.sleep();
  hub.waiting.set(key, file);
}

export const connect: Connect = (global, text, calls, gateName, wire, access, keepsDefaultName) => {
  const hub = hubOf(global);
  const objects = global.Object;
  const file = hub.parse(text.slice(text.indexOf(':') + 1)) as ModuleTable as CompiledModule;
  if (hub.version !== VERSION) {
    const versions = VERSION + ', but version ' + hub.version + ' is loaded. ';
    throw new global.Error(file.path + ' was compiled by indirections ' + versions + VERSION_CURE);
  }
  if (!hub.hidesGuards) showWrittenParameters(global);
  hub.hidesGuards = true;
  hub.connect = connect;

  const textOf = (fn: unknown): string =>
    (keep.toString as (key: string) => string).call(fn, HUB_KEY);
  /** True for each row whose functions are known by their text, and so need no mark. */
  const isKnown: boolean[] = [];

  function keep(index: number, value: RegisteredRow['value'] & object, home: unknown): void {
    const site = file.sites[index]!;
    if (site.mayBeOverwritten && !holdsGuard(textOf(value), gateName, index)) return;
    site.module = file;
    hub.marks.set(value, site);
    if (site.once) site.value = value;
    else if (home)
      (site.homes || (site.homes = new (hub.copies.constructor as WeakMapConstructor)())).set(
        home,
        value,
      );
  }

  function keepMember(index: number, owner: Keyed, keys: PropertyKey[], home: unknown): void {
    const member = file.sites[index]!;
    const key = 'keyAt' in member ? keys[member.keyAt!]! : member.key!;
    const holder = member.instance ? owner.prototype : owner;
    const found = objects(key) !== key && objects.getOwnPropertyDescriptor(holder, key);
    const fn = found && (found as Keyed)[member.access || 'value'];
    if (typeof fn === 'function') keep(index, fn as () => unknown, home || owner);
  }

  function register(value: () => unknown, index: number, extra?: unknown, home?: unknown): unknown {
    const site = file.sites[index]!;
    const members = site.members;
    if (site.renamed && keepsDefaultName && typeof value.name === 'string') {
      objects.defineProperty(value, 'name', { value: 'default' });
    }
    for (let at = 0; members && at < members.length; at++) {
      keepMember(members[at]!, value as unknown as Keyed, extra as PropertyKey[], home);
    }
    if (site.kind !== 'object') keep(index, value, site.kind === 'field' && extra);
    if (!site.once && (!site.kind || site.closure) && isKnown[index] === void 0) {
      const source = textOf(value);
      if ((isKnown[index] = source.indexOf(gateName + '(' + index + ')') >= 0))
        hub.closures.set(source, site);
    }
    return value;
  }

  // It stays tiny, so that the engine inlines it where a closure is made.
  const own = ((value: () => unknown, index: number, extra?: unknown, home?: unknown) =>
    isKnown[index] === true ? value : register(value, index, extra, home)) as Handle;

  own.routes = (first) => own.router || (own.router = routerFor(global, hub, calls, first));
  own.loaded = () => void (file.isLoaded = true);
  own.idle = idle;
  own.module = file;
  file.handle = own;
  file.gateName = gateName;
  file.wire = wire;
  file.read = (binding) => access(binding);
  file.write = (binding, value) => void access(binding, true, value);
  file.sleep = () => {
    file.isDormant = true;
    wire((index: number) => (hub.wake ? hub.wake(file, index) : idle));
  };
  wire(file);
  if (hub.attach) hub.attach(file);
  else wait(hub, file, text);
  return own;
};
