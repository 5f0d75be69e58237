// What the module hooks do. Each `yield` asks the next hook, so that one text serves both of Node's kinds.
import type { LoadFnOutput, LoadHookContext, ModuleFormat } from 'node:module';
import type { ResolveFnOutput, ResolveHookContext } from 'node:module';
import { attempt } from '@indirections/runtime/for-all';
import { fileURLToPath, readFileSync } from '@indirections/runtime/for-node';
import { compileForNode, guardForLoader, guardForNode, isSelected, stripForNode } from './compile';
import { IS_COUNTING } from './counting';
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
  // Node takes a BOM off bytes and leaves it on a text, which would move each of V8's ranges.
  const isStripped = IS_COUNTING && typeof loaded.source !== 'string';
  const text = isStripped ? textOf(loaded).replace(/^\ufeff/, '') : textOf(loaded);
  return { ...loaded, source: guardForNode(text, filename) };
}

/** Node's errors for a language that it cannot run. */
const CANNOT_RUN = /^ERR_(?:UNKNOWN_FILE_EXTENSION|(?:UNSUPPORTED|INVALID)_TYPESCRIPT_SYNTAX)$/;

/** Node reads a file for any format that it is told, and checks the format only afterwards. */
const UNCOMPILED = 'uncompiled';

/** What the next hook has for a file of TypeScript or JSX. */
function* askNextHook(url: string, context: LoadHookContext): Loading {
  try {
    return yield [url, context];
  } catch (error) {
    if (!CANNOT_RUN.test((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return yield [url, { ...context, format: UNCOMPILED as ModuleFormat }];
  }
}

function* loadTypeScript(
  url: string,
  filename: string,
  context: LoadHookContext,
  isOnThread: boolean,
): Loading {
  const loaded = yield* askNextHook(url, context);
  const format = String(loaded.format ?? UNCOMPILED);
  const isForNodeToStrip = format.endsWith('typescript');
  // Another hook has compiled it, or has answered in its place.
  if (!isForNodeToStrip && format !== UNCOMPILED) return withGuards(loaded, filename);
  // With a source from this thread, it would get a lesser `require`.
  const viaRequire = { format: 'commonjs', shortCircuit: true } as const;
  const source = loaded.source == null ? readFileSync(filename, 'utf8') : textOf(loaded);
  const stripped = isForNodeToStrip ? stripForNode(source, filename) : undefined;
  if (stripped) {
    valuelessImports.set(url, stripped.valueless);
    const isOnDisk = (): boolean => source === attempt(() => readFileSync(filename, 'utf8'));
    return isOnThread && format === 'commonjs-typescript' && isOnDisk()
      ? viaRequire
      : { ...loaded, source: stripped.source };
  }
  const isModule = isEsModule(filename);
  const compiled = compileForNode(source, filename, isModule);
  if (isModule) return { format: 'module', source: compiled, shortCircuit: true };
  const facade = isRequired(context) ? undefined : facadeOf(filename, compiled);
  if (facade !== undefined) return { format: 'module', source: facade, shortCircuit: true };
  return isOnThread ? viaRequire : { ...viaRequire, source: compiled };
}

function* loadOnce(
  url: string,
  context: LoadHookContext,
  { isOnThread }: { isOnThread: boolean },
): Loading {
  // With a `type`, as in `with { type: 'text' }`, the import asks for something else than the module.
  if (!url.startsWith('file:') || context.importAttributes?.type !== undefined)
    return yield [url, context];
  const filename = fileURLToPath(url);
  // That loader's `require` has been given the guards already, or is to compile first.
  if (isRequired(context) && (hasOtherLoader(filename) || checksTypes()))
    return yield [url, context];
  // nyc counts a file after the hooks, and `require` writes its guards after that.
  if (IS_COUNTING && isRequired(context) && !NEEDS_COMPILING.test(filename))
    return yield [url, context];
  if (!NEEDS_COMPILING.test(filename)) return withGuards(yield [url, context], filename);
  // Node gives such a file no plain format, so another loader has, and means to compile it.
  if (context.format !== 'module' && context.format !== 'commonjs')
    return yield* loadTypeScript(url, filename, context, isOnThread);
  const onDisk = attempt(() => readFileSync(filename, 'utf8'));
  // From this thread, a source would keep CommonJS from going to `require`.
  if (onDisk === undefined || IS_COUNTING || (context.format === 'commonjs' && isOnThread))
    return withGuards(yield [url, context], filename);
  return withGuards(yield [url, withSource(context, guardForLoader(onDisk, filename))], filename);
}

/** The URLs that one registration of ours is loading. Under coverage there may be another further in. */
const loading = new Set<string>();

export function* loadSteps(...given: Parameters<typeof loadOnce>): Loading {
  const [url, context] = given;
  if (loading.has(url)) return yield [url, context];
  if (IS_COUNTING) loading.add(url);
  try {
    return yield* loadOnce(...given);
  } finally {
    loading.delete(url);
  }
}
