import type { Runtime, Session } from 'node:inspector';
import type { AnyFunction } from '../protocol';
import { nodeModule } from '../support/platform';
import { attempt } from '../support/reflect';

const PROBE = '__indirections_probe__';

/** In its own process, the inspector answers before `post` returns. */
function ask<Answer>(session: Session, method: string, parameters?: object): Answer | undefined {
  let answer: Answer | undefined;
  session.post(method, parameters, (_, given) => (answer = given as Answer));
  return answer;
}

function scriptOf(session: Session): string | undefined {
  const urls = new Map<string, string>();
  session.on('Debugger.scriptParsed', ({ params }) => urls.set(params.scriptId, params.url));
  const found = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression: PROBE });
  const properties = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
    objectId: found?.result.objectId,
    ownProperties: true,
  });
  const location = properties?.internalProperties?.find(
    ({ name }) => name === '[[FunctionLocation]]',
  )?.value?.value as { scriptId: string } | undefined;
  if (!location) return undefined;
  ask(session, 'Debugger.enable');
  return urls.get(location.scriptId);
}

/**
 * The file that defines `fn`, with forward slashes. It is slow, so it is the last resort
 * for telling a package's function from one in a file that has no guards.
 */
export function fileOf(fn: AnyFunction): string | undefined {
  const inspector = attempt(() => nodeModule('inspector') as typeof import('node:inspector'));
  const vm = nodeModule('vm') as typeof import('node:vm') | undefined;
  if (!inspector || !vm) return undefined;
  // The inspector evaluates in the main realm, which is not the one Jest runs tests in.
  const mainGlobal = vm.runInThisContext('globalThis') as Record<string, unknown>;
  const session = new inspector.Session();
  mainGlobal[PROBE] = fn;
  const url = attempt(() => (session.connect(), scriptOf(session)));
  session.disconnect();
  Reflect.deleteProperty(mainGlobal, PROBE);
  const path = url?.startsWith('file:') ? decodeURIComponent(new URL(url).pathname) : url;
  return path?.replaceAll('\\', '/').replace(/^\/(?=\w:)/, '') || undefined;
}
