// The parts of Jest's transformer interface that are used. Jest is an optional peer.
export interface JestOptions {
  config: { rootDir: string; setupFiles?: string[]; setupFilesAfterEnv?: string[] };
  configString?: string;
  instrument?: boolean;
  collectCoverage?: boolean;
  coverageProvider?: string;
  supportsStaticESM?: boolean;
  transformerConfig?: unknown;
}

export interface Transformed {
  code: string;
  map?: unknown;
}

export type Step<Result> = (source: string, filename: string, jest: JestOptions) => Result;

export interface Transformer {
  canInstrument?: boolean;
  process: Step<Transformed>;
  processAsync: Step<Promise<Transformed>>;
  getCacheKey: Step<string>;
  getCacheKeyAsync?: Step<Promise<string>>;
}

/** A transform as a Jest config names it. */
export type TransformEntry = string | [string, unknown?];
