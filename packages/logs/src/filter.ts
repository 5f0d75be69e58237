import { escapeRegExp } from '@indirections/runtime/for-all';
import type { CaptureOptions } from './options';
import { expectLevel } from './patterns';
import { LEVELS, type LogLevel, type LogRecord } from './record';

function loggerRules(
  loggers: NonNullable<CaptureOptions['loggers']>,
  otherwise: LogLevel,
): { names: RegExp; level: LogLevel }[] {
  const entries = [loggers]
    .flat()
    .flatMap((entry) =>
      typeof entry === 'string' ? [[entry, otherwise] as const] : Object.entries(entry),
    );
  const rules = entries.map(([glob, level]) => {
    expectLevel(level);
    const parts = glob.split('*');
    // The more of a name a glob spells out, the more specific it is; a whole name most of all.
    const weight = parts.length === 1 ? Infinity : parts.join('').length;
    return { names: new RegExp(`^${parts.map(escapeRegExp).join('.*')}$`, 's'), level, weight };
  });
  return rules.reverse().sort((a, b) => (a.weight === b.weight ? 0 : b.weight - a.weight));
}

export function compileFilter({ level = 'trace', loggers = ['*'], filter }: CaptureOptions) {
  expectLevel(level);
  const rules = loggerRules(loggers, level);
  return (record: LogRecord): boolean => {
    const rule = rules.find(({ names }) => names.test(record.logger));
    if (!rule || LEVELS.indexOf(record.level) < LEVELS.indexOf(rule.level)) return false;
    return !filter || Boolean(filter(record));
  };
}
