// What the module hooks do. Each `yield` asks the next hook, so that one text serves both of Node's kinds.
import { readFileSync } from 'node:fs';
import type { LoadFnOutput, LoadHookContext } from 'node:module';
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { fileURLToPath } from 'node:url';
import { compileForNode, guardForLoader, guardForNode, isSelected, stripForNode } from './compile';
import { facadeOf } from './facade';
import { isEsModule, NEEDS_COMPILING } from './formats';
import { hasOtherLoader } from './other-loaders';
import { checksTypes } from './private';
import { typeScriptCandidates } from './resolve';

export type Steps<Asked, Result> = Generator<Asked, Result, Result>;

type Loading = Steps<[string, LoadHookContext], LoadFnOutput>;

export const withoutQuery = (url: string): string => url.replace(/[?#].*/s, '');

/** The conditions are a set in some versions, and absent in others. */
const isRequired = ({ conditions = [] }: { conditions?: Iterable<string> }): boolean =>
  [...conditions].includes('require');

/** By a file's URL, what it imports no value from. */
const valuelessImports = new Map<string, string[]>();

export function* resolveSteps(
  specifier: string,
  context: ResolveHookContext,
): Steps<[string, ResolveHookContext], ResolveFnOutput> {
  const { parentURL = '' } = context;
  try {
    return yield [specifier, context];
  } catch (error) {
    if (isRequired(context) || !NEEDS_COMPILING.test(withoutQuery(parentURL))) throw error;
    const path = withoutQuery(specifier);
    for (const candidate of typeScriptCandidates(path)) {
      try {
        return yield [candidate + specifier.slice(path.length), context];
      } catch {
        // The first error is the one to show.
      }
    }
    if (!valuelessImports.get(parentURL)?.includes(specifier)) throw error;
    return { url: 'data:text/javascript,', shortCircuit: true };
  }
}

const textOf = ({ source }: LoadFnOutput): string =>
  typeof source === 'string'
    ? source
    : new TextDecoder('utf-8', { ignoreBOM: true }).decode(source);

/** Node's own hook gives a source back as it is, so a loader gets it from either side of us. */
const withSource = (context: LoadHookContext, source: string): LoadHookContext =>
  ({ ...context, source }) as LoadHookContext;

/** For JavaScript, and for what another loader has read from the disk itself. */
function withGuards(loaded: LoadFnOutput, filename: string): LoadFnOutput {
  const isScript = /^(?:module|commonjs)$/.test(loaded.format ?? 'commonjs');
  if (!isScript || !loaded.source || !isSelected(filename)) return loaded;
  return { ...loaded, source: guardForNode(textOf(loaded), filename) };
}

function* loadTypeScript(
  url: string,
  filename: string,
  context: LoadHookContext,
  isOnThread: boolean,
): Loading {
  const source = readFileSync(filename, 'utf8');
  const stripped = stripForNode(source, filename);
  if (stripped) {
    valuelessImports.set(url, stripped.valueless);
    const loaded = yield [url, withSource(context, stripped.source)];
    // With a source from this thread, it would get a lesser `require`.
    if (isOnThread && String(loaded.format) === 'commonjs-typescript')
      return { format: 'commonjs', shortCircuit: true };
    return /typescript/.test(String(loaded.format))
      ? { ...loaded, source: stripped.source }
      : withGuards(loaded, filename);
  }
  const isModule = isEsModule(filename);
  const compiled = compileForNode(source, filename, isModule);
  if (isModule) return { format: 'module', source: compiled, shortCircuit: true };
  const facade = isRequired(context) ? undefined : facadeOf(filename, compiled);
  if (facade !== undefined) return { format: 'module', source: facade, shortCircuit: true };
  // Without a source, Node hands the file to `require`, which compiles it.
  return { format: 'commonjs', source: isOnThread ? undefined : compiled, shortCircuit: true };
}

export function* loadSteps(
  url: string,
  context: LoadHookContext,
  { isOnThread }: { isOnThread: boolean },
): Loading {
  if (!url.startsWith('file:')) return yield [url, context];
  const filename = fileURLToPath(url);
  // That loader's `require` has been given the guards already, or is to compile first.
  if (isRequired(context) && (hasOtherLoader(filename) || checksTypes()))
    return yield [url, context];
  if (!NEEDS_COMPILING.test(filename)) return withGuards(yield [url, context], filename);
  // Node gives such a file no plain format, so another loader has, and means to compile it.
  if (context.format !== 'module' && context.format !== 'commonjs')
    return yield* loadTypeScript(url, filename, context, isOnThread);
  // From this thread, a source would keep CommonJS from going to `require`.
  if (context.format === 'commonjs' && isOnThread)
    return withGuards(yield [url, context], filename);
  const source = guardForLoader(readFileSync(filename, 'utf8'), filename);
  return withGuards(yield [url, withSource(context, source)], filename);
}
