// What to call a function without a guard.
import { fileOf } from '../support/inspector';
import { packageOf } from '../calls/callers';
import { knownOrigin, methodOrigin, type Origin } from '../externals/origins';
import { functionsOf, variableHolding } from '../calls/loads';
import type { AnyFunction } from '../protocol/hub';
import { quote } from '../support/preview';
import { attempt, isMock, isNative, nameOf } from '../support/reflect';
import { refusalOf, unguardedError } from './explain';

export const originOfVariable = (path: string, name: string): Origin => ({
  id: `${path}:${name}`,
  spelling: quote(`${path}:${name}`),
});

/** Throws where it should have had one. */
export function requireOrigin(fn: AnyFunction): Origin {
  const known = knownOrigin(fn);
  if (known) return known;
  const variable = variableHolding(fn);
  if (variable) {
    const { module, name } = variable;
    const own = functionsOf(module).find((site) => site.name === name && !site.wrapped);
    if (own?.unguarded) throw unguardedError(own);
    return originOfVariable(module.path, name);
  }
  const method = methodOrigin(fn);
  if (method) return method;
  const name = attempt(() => nameOf(fn)) ?? '';
  const spelling = /^[\w$]+$/.test(name) ? name : '';
  if (isNative(fn) || isMock(fn)) return { id: name || '(anonymous)', spelling };
  const from = packageOf(fn);
  const refusal = from === undefined && refusalOf(fn, fileOf(fn));
  if (refusal) throw refusal;
  return {
    id: from === undefined ? name || '(anonymous)' : `${from}.${name || 'default'}`,
    spelling,
  };
}
