// Node's ES module exports are copies, which follow the CommonJS ones only on request. That request
// copies the exports of every built-in module, and so also a mock that another tool has put there.
import { undisturbed } from '../support/bookkeeping';
import { boundParts, fileOf } from '../support/inspector';
import { overlay, valueLayer } from '../support/overlay';
import { isProxy, mainProcess, nodeModule } from '../support/platform';
import { attempt, isFunction, isObject, ownValue } from '../support/reflect';

interface Export {
  holder: object;
  key: string;
  /** What the last request copied. */
  copy?: unknown;
}

const exportedFunctions: Export[] = [];
let listedLoads = 0;

function listNewModules(): void {
  const loads = (mainProcess() as { moduleLoadList?: string[] } | undefined)?.moduleLoadList ?? [];
  for (; listedLoads < loads.length; listedLoads++) {
    const name = /^NativeModule (?!internal\/|_)(.+)/.exec(loads[listedLoads]!)?.[1];
    const holder = name && attempt(() => nodeModule(name));
    if (!isObject(holder)) continue;
    for (const key of Object.keys(holder))
      if (isFunction(ownValue(holder, key))) exportedFunctions.push({ holder, key });
  }
}

export function syncNodeExports(): void {
  (nodeModule('module') as typeof import('node:module') | undefined)?.syncBuiltinESMExports();
  undisturbed(() => {
    listNewModules();
    for (const each of exportedFunctions) each.copy = ownValue(each.holder, each.key);
  });
}

/** The fake timers of node:test are bound functions from Node's own files. */
function isNodesOwn(value: unknown): boolean {
  if (!isFunction(value) || isProxy(value)) return false;
  const file = fileOf(boundParts(value)?.target ?? value) ?? 'node:native';
  return file.startsWith('node:') && !file.startsWith('node:internal/test_runner/');
}

/** For the moments between tests. Without it, the copy of another tool's mock would outlast that mock. */
export const dropCopiedMocks = (): void =>
  undisturbed(() => {
    const changed = exportedFunctions.filter(
      ({ holder, key, copy }) => ownValue(holder, key) !== copy,
    );
    const newlyMocked = changed.filter(({ copy }) => isNodesOwn(copy));
    if (newlyMocked.length === changed.length) return;
    // A mock that a hook has just made is kept out of the copies, as it is without us.
    const undos = newlyMocked.map(({ holder, key, copy }) =>
      attempt(() => overlay(holder, key, valueLayer(copy, true))),
    );
    syncNodeExports();
    for (const undo of undos) undo?.();
  });
