import { checkKeys, IndirectionsError, preview } from '@indirections/runtime/for-all';
import { expectLevel } from './patterns';
import type { LogLevel, LogRecord } from './record';

export type LevelsByLogger = Record<string, LogLevel>;

const OPTIONAL_SOURCES = ['nest', 'debug'] as const;
export type OptionalSource = (typeof OPTIONAL_SOURCES)[number];

export interface CaptureOptions {
  /** Sources beyond console, pino and winston. */
  also?: readonly OptionalSource[];
  /** The least level to capture. */
  level?: LogLevel;
  /** Globs of logger names. As keys of an object, each has a level of its own. */
  loggers?: (string | LevelsByLogger)[] | LevelsByLogger;
  filter?: (record: LogRecord) => boolean;
  /** A record of this level or above fails the context at its end, unless a check has matched it. */
  failOn?: LogLevel;
  /** When the records are shown. By default, when the test fails. */
  print?: 'never' | 'always' | 'on-failure';
}

export function checkCaptureOptions(options: CaptureOptions): void {
  checkKeys('captureLogs', options, ['level', 'loggers', 'filter', 'print', 'also', 'failOn']);
  if (options.failOn !== undefined) expectLevel(options.failOn);
  const { loggers = [], filter = () => true, print = 'never', also = [] } = options;
  const faults: [boolean, string, unknown][] = [
    [
      typeof loggers !== 'object',
      "`loggers` must be a list of globs, such as ['orders*']",
      loggers,
    ],
    [
      !Array.isArray(also) ||
        !also.every((name: OptionalSource) => OPTIONAL_SOURCES.includes(name)),
      `\`also\` must be a list of ${OPTIONAL_SOURCES.map((name) => `'${name}'`).join(' and ')}`,
      also,
    ],
    [typeof filter !== 'function', '`filter` must be a function', filter],
    [
      !['never', 'always', 'on-failure'].includes(print),
      "`print` must be 'never', 'always' or 'on-failure'",
      print,
    ],
  ];
  for (const [isWrong, rule, given] of faults) {
    if (isWrong) throw new IndirectionsError(`${rule}, but it is ${preview(given)}.`);
  }
}
