// What only Node's inspector knows of a function. It is slow, so it is asked last.
import type { Runtime, Session } from 'node:inspector';
import type { AnyFunction } from '../protocol';
import { nodeModule } from '../support/platform';
import { attempt } from '../support/reflect';

const PROBE = '__indirections_probe__';

type Internals = Map<string, Runtime.RemoteObject | undefined>;

/** In its own process, the inspector answers before `post` returns. */
function ask<Answer>(session: Session, method: string, parameters?: object): Answer | undefined {
  let answer: Answer | undefined;
  session.post(method, parameters, (_, given) => (answer = given as Answer));
  return answer;
}

/** `read` gets the internal slots of `fn`, and a list that the inspector can add values to. */
function inspect<Found>(
  fn: AnyFunction,
  read: (session: Session, internals: Internals, list: unknown[]) => Found,
): Found | undefined {
  const inspector = attempt(() => nodeModule('inspector') as typeof import('node:inspector'));
  const vm = nodeModule('vm') as typeof import('node:vm') | undefined;
  const session = inspector && attempt(() => new inspector.Session());
  if (!session || !vm) return undefined;
  // The inspector evaluates in the main realm, which is not the one Jest runs tests in.
  const mainGlobal = vm.runInThisContext('globalThis') as Record<string, unknown>;
  const list = (mainGlobal[PROBE] = [fn]);
  const found = attempt(() => {
    session.connect();
    const expression = `${PROBE}.pop()`;
    const value = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression });
    const properties = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId: value?.result.objectId,
      ownProperties: true,
    });
    const slots = properties?.internalProperties ?? [];
    return read(session, new Map(slots.map(({ name, value }) => [name, value])), list);
  });
  attempt(() => session.disconnect());
  Reflect.deleteProperty(mainGlobal, PROBE);
  return found;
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
  const path = url?.startsWith('file:') ? decodeURIComponent(new URL(url).pathname) : url;
  return path?.replaceAll('\\', '/').replace(/^\/(?=\w:)/, '') || undefined;
}

export const packageOfFile = (file: string | undefined): string | undefined =>
  file && /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file)?.[1];

/** What `fn` was bound from, and the receiver and arguments that it was bound to. */
export function boundParts(fn: AnyFunction): { target: AnyFunction; bound: unknown[] } | undefined {
  return inspect(fn, (session, internals, list) => {
    const { result } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', {
      expression: PROBE,
    })!;
    ask(session, 'Runtime.callFunctionOn', {
      objectId: result.objectId,
      functionDeclaration:
        'function (target, receiver, args) { this.push(target, receiver, ...args) }',
      arguments: ['[[TargetFunction]]', '[[BoundThis]]', '[[BoundArgs]]'].map((name) => {
        const slot = internals.get(name)!;
        const { objectId, unserializableValue } = slot;
        return { objectId, value: slot.value as unknown, unserializableValue };
      }),
    });
    const [target, ...bound] = list as [AnyFunction?, ...unknown[]];
    return target && { target, bound };
  });
}
