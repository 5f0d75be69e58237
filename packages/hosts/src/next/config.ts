import { includedPackages, resolveSettings, type Options, type Settings } from '@indirections/core';
import { attempt } from '@indirections/runtime/for-all';
import { createRequire, join } from '@indirections/runtime/for-node';
import { loaderFor, ruleFor } from '../bundlers/in-webpack';

interface WebpackConfig {
  module: { rules: unknown[] };
}

interface NextConfig {
  webpack?: ((config: WebpackConfig, context: { isServer: boolean }) => WebpackConfig) | null;
  turbopack?: { rules?: object };
  reactCompiler?: unknown;
  experimental?: { turbo?: { rules?: object }; reactCompiler?: unknown };
}

/** Spelt so that it is unlike any key of the user's. */
const SCRIPTS = '*.{tsx,mts,cts,ts,jsx,mjs,cjs,js}';

/** Next loads its config again in each process that it starts. They inherit this variable, and stay quiet. */
const ANNOUNCED_IN = '__INDIRECTIONS_ANNOUNCED_IN';

function versionOfNext(): number[] {
  const load = createRequire(join(process.cwd(), 'package.json'));
  const version = attempt(() => (load('next/package.json') as { version: string }).version) ?? '16';
  return version.split('.').map(Number);
}

function withTurbopackRules(config: NextConfig, settings: Settings): NextConfig {
  const [major = 0, minor = 0] = versionOfNext();
  const [browser, server] = (['browser', 'server'] as const).map((side) => ({
    loaders: [loaderFor(side, settings)],
  }));
  const sparesPackages = includedPackages(settings).length === 0;
  const where = (side: unknown): unknown =>
    sparesPackages ? { all: [side, { not: 'foreign' }] } : side;
  const rule =
    major >= 16
      ? [
          { ...browser, condition: where('browser') },
          { ...server, condition: where({ not: 'browser' }) },
        ]
      : { ...(sparesPackages && { foreign: false }), browser, default: server };
  const added = (own: { rules?: object } = {}): object => ({
    ...own,
    rules: { ...own.rules, [SCRIPTS]: rule },
  });
  return major > 15 || (major === 15 && minor >= 3)
    ? { ...config, turbopack: added({ ...config.experimental?.turbo, ...config.turbopack }) }
    : {
        ...config,
        experimental: { ...config.experimental, turbo: added(config.experimental?.turbo) },
      };
}

/** Turbopack runs a project's loaders ahead of its own, so no loader can follow React Compiler. */
const SKIPS_REACT_COMPILER =
  'indirections: Next runs React Compiler after the guards are written, and it skips each component that has one. Such components are not memoised in this build. To keep a file as it is in production, name it under `exclude`.';

function withGuards(config: NextConfig, settings: Settings, announces: boolean): NextConfig {
  if (announces && (config.reactCompiler || config.experimental?.reactCompiler))
    console.warn(SKIPS_REACT_COMPILER);
  const webpack: NextConfig['webpack'] = (given, context) => {
    const own = config.webpack?.(given, context) ?? given;
    const rule = ruleFor(context.isServer ? 'server' : 'browser', settings);
    return { ...own, module: { ...own.module, rules: [...own.module.rules, rule] } };
  };
  return withTurbopackRules({ ...config, webpack }, settings);
}

/**
 * Next's config, with guards in the server's and the browser's code. Next builds in production mode,
 * so a test build needs `enabled`. Otherwise `config` comes back as it is.
 */
export function withIndirections<Config extends object>(
  config: Config,
  options: Options = {},
): Config {
  const announces = process.env[ANNOUNCED_IN] === process.cwd() ? 'elsewhere' : 'now';
  const settings = resolveSettings(options, { announces });
  if (settings.enabled) process.env[ANNOUNCED_IN] = process.cwd();
  const complete = (given: unknown): unknown => {
    if (typeof given === 'function')
      return (...args: unknown[]) => complete(Reflect.apply(given, undefined, args));
    return given instanceof Promise
      ? given.then(complete)
      : withGuards(given as NextConfig, settings, announces === 'now');
  };
  return settings.enabled ? (complete(config) as Config) : config;
}
