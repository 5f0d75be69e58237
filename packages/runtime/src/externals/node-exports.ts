// Node's ES module exports are copies, which follow the CommonJS ones only on request. That request
// copies the exports of every built-in module, and so also a mock that another tool has put there.
import { undisturbed } from '../support/bookkeeping';
import { isFake } from '../support/overlay';
import { mainProcess, nodeModule } from '../support/platform';
import { attempt, isFunction, isObject, ownValue } from '../support/reflect';
import { isAnyToolsMock } from './other-mocks';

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

function isPutBack({ holder, key, copy }: Export): boolean {
  const now = ownValue(holder, key);
  return now !== copy && isFunction(now) && !isFake(now) && !isAnyToolsMock(now);
}

/** For the moments between tests. Without it, the copy of another tool's mock would outlast that mock. */
export function dropCopiedMocks(): void {
  if (undisturbed(() => exportedFunctions.some(isPutBack))) syncNodeExports();
}
