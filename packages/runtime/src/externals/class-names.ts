// Names for classes, by which a later run finds them again. Looking one up loads nothing.
import { packageOfFile } from '../support/selectors';
import { packageImports } from './origins';
import { unpatched } from './patch';
import { hub } from '../support/meeting';
import { bindingName, latestModule, siteOf, variableHolding } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { splitId } from '../support/selectors';
import { nodeModule } from '../support/platform';
import {
  attempt,
  isFunction,
  isNamespace,
  isObject,
  nameOf,
  ownValue,
  sourceOf,
} from '../support/reflect';

const PACKAGE = 'package ';

/** What the packages that have loaded export, by the package's name. */
function* packageExports(): Generator<[string, unknown]> {
  const { _cache: cache = {} } = (nodeModule('module') ?? {}) as {
    _cache?: Record<string, { exports: unknown }>;
  };
  const files =
    hub.runner?.packageExports?.() ??
    Object.entries(cache).map(([file, { exports }]) => [file, exports] as const);
  for (const [file, exports] of files) yield [packageOfFile(file) ?? '', exports];
  for (const { name, owner, whole } of packageImports()) {
    yield [/^(?:@[^/]+\/)?[^/]+/.exec(whole ? name : name.replace(/\.[^.]*$/, ''))![0], owner];
  }
}

/** The class called `name` that `exports` is or has. */
function classIn(exports: unknown, name: string): unknown {
  if (!isObject(exports)) return undefined;
  if (nameOf(exports) === name) return exports;
  return attempt((): unknown =>
    isNamespace(exports) ? Reflect.get(exports, name) : ownValue(exports, name),
  );
}

function packageClass(from: string, name: string): unknown {
  for (const [each, exports] of packageExports()) {
    const found = each === from ? classIn(exports, name) : undefined;
    if (isFunction(found)) return found;
  }
  return undefined;
}

export function classNamed(id: string): AnyFunction | undefined {
  const { path, name = '' } = splitId(id);
  const module = latestModule(path);
  const site = module?.sites.find(
    (each) => each.value && [name, `${name}.constructor`].includes(each.name),
  );
  const variable = (): unknown =>
    attempt(() => module?.read(module.bindings.findIndex((row) => bindingName(row) === name)));
  const found = path.startsWith(PACKAGE)
    ? packageClass(path.slice(PACKAGE.length), name)
    : (site?.value ?? variable());
  return isFunction(found) ? unpatched(found) : undefined;
}

/** Undefined for a class that a function makes, or that nothing exports. */
export function nameOfClass(Class: AnyFunction): string | undefined {
  const site = siteOf(Class);
  if (site) return site.once ? site.id.replace(/\.constructor$/, '') : undefined;
  const name = nameOf(Class);
  for (const [from, exports] of name ? packageExports() : []) {
    if (from && classIn(exports, name) === Class && packageClass(from, name) === Class)
      return `${PACKAGE}${from}:${name}`;
  }
  const variable = variableHolding(Class);
  return variable && `${variable.module.path}:${variable.name}`;
}

/** For a class without guards this goes by its text, as written or as compilers leave it. */
export function hasPrivateState(Class: AnyFunction): boolean {
  const site = siteOf(Class);
  return site
    ? site.privateState === true
    : /\.#\w|class_?Private_?(?:Field|Method)/i.test(sourceOf(Class));
}
