// What only Node's inspector knows of a value. It is slow, so it is asked last.
import type { Runtime, Session } from 'node:inspector';
import type { AnyFunction } from '../protocol/hub';
import { nodeModule, unspiedNode } from './platform';
import { attempt } from './reflect';

const PROBE = '__indirections_probe__';

type Internals = Map<string, Runtime.RemoteObject | undefined>;

/** In its own process, the inspector answers before `post` returns. */
function ask<Answer>(session: Session, method: string, parameters?: object): Answer | undefined {
  let answer: Answer | undefined;
  session.post(method, parameters, (_, given) => (answer = given as Answer));
  return answer;
}

/** `read` gets the internal properties of `target`, and a list that the inspector can add values to. */
function inspect<Found>(
  target: object,
  read: (session: Session, internals: Internals, list: unknown[]) => Found,
): Found | undefined {
  const inspector = attempt(() => nodeModule('inspector') as typeof import('node:inspector'));
  const vm = unspiedNode()?.vm;
  const session = inspector && attempt(() => new inspector.Session());
  if (!session || !vm) return undefined;
  // The inspector evaluates in the main realm, which is not the one Jest runs tests in.
  const mainGlobal = vm.runInThisContext('globalThis') as Record<string, unknown>;
  const list = (mainGlobal[PROBE] = [target]);
  try {
    session.connect();
    const expression = `${PROBE}.pop()`;
    const value = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression });
    const properties = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId: value?.result.objectId,
      ownProperties: true,
    });
    const { internalProperties = [], privateProperties = [] } = (properties ?? {}) as Partial<
      Record<'internalProperties' | 'privateProperties', Runtime.InternalPropertyDescriptor[]>
    >;
    const listed = [...internalProperties, ...privateProperties];
    return read(session, new Map(listed.map(({ name, value }) => [name, value])), list);
  } catch {
    return undefined;
  } finally {
    // First and with no call, for which the stack may have no room.
    delete mainGlobal[PROBE];
    attempt(() => session.disconnect());
  }
}

const urlsByScript = new Map<string, string>();

/** The file that defines `fn`, with forward slashes. */
export function fileOf(fn: AnyFunction): string | undefined {
  const url = inspect(fn, (session, internals) => {
    const location = internals.get('[[FunctionLocation]]')?.value as { scriptId: string };
    if (!urlsByScript.has(location.scriptId)) {
      session.on('Debugger.scriptParsed', ({ params }) =>
        urlsByScript.set(params.scriptId, params.url),
      );
      ask(session, 'Debugger.enable');
    }
    return urlsByScript.get(location.scriptId);
  });
  return url ? plainPath(url) : undefined;
}

export function plainPath(url: string): string {
  const path = url.startsWith('file:') ? decodeURIComponent(new URL(url).pathname) : url;
  return path.replaceAll('\\', '/').replace(/^\/(?=\w:)/, '');
}

/** The values in the internal properties of `target` that have these names, or else in its `#private` fields. */
function internalValuesOf(target: object, names?: string[]): unknown[] | undefined {
  return inspect(target, (session, internals, list) => {
    const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', {
      expression: PROBE,
    })!;
    ask(session, 'Runtime.callFunctionOn', {
      objectId: result.objectId,
      functionDeclaration: 'function (...values) { this.push(...values) }',
      arguments: (
        names?.map((name) => `[[${name}]]`) ?? [...internals.keys()].filter((key) => key[0] === '#')
      ).map((key) => {
        const found = internals.get(key) ?? { type: 'undefined' };
        const { objectId, unserializableValue } = found;
        return { objectId, value: found.value as unknown, unserializableValue };
      }),
    });
    return list;
  });
}

export const privateValues = (instance: object): unknown[] | undefined =>
  internalValuesOf(instance);

interface Scope {
  description: string;
  object: object;
}

/** The values of the variables that `fn` has closed over, from its `most` nearest scopes. */
export function capturedValues(fn: AnyFunction, most = Infinity): unknown[] | undefined {
  const [scopes] = (internalValuesOf(fn, ['Scopes']) ?? []) as [Scope[]?];
  const own = scopes && Array.from(scopes).filter(({ description }) => description !== 'Global');
  return attempt(() =>
    own?.slice(0, most).flatMap(({ object }): unknown[] => Object.values(object)),
  );
}

/** What `fn` was bound from, and the receiver and arguments that it was bound to. */
export function boundParts(fn: AnyFunction): { target: AnyFunction; bound: unknown[] } | undefined {
  const [target, receiver, args] =
    internalValuesOf(fn, ['TargetFunction', 'BoundThis', 'BoundArgs']) ?? [];
  return target
    ? { target: target as AnyFunction, bound: [receiver, ...(args as unknown[])] }
    : undefined;
}

/** How `promise` has settled, if it has. Unlike listening, this leaves a rejection unhandled. */
export function promiseState(
  promise: object,
): { type: 'fulfilled' | 'rejected'; value: unknown } | undefined {
  const [type, value] = internalValuesOf(promise, ['PromiseState', 'PromiseResult']) ?? [];
  return type === 'fulfilled' || type === 'rejected' ? { type, value } : undefined;
}
