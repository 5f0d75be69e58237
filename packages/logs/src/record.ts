export const LEVELS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal'] as const;
export type LogLevel = (typeof LEVELS)[number];

/** A child logger's bindings, or the label of a `console.group`. */
export type Scope = Record<string, unknown> | string;

export interface LogRecord {
  level: LogLevel;
  /** The logger's own name for the level, where that is not one of the six. */
  customLevel?: string;
  message: string;
  /** The message before its placeholders were filled. */
  template: string;
  /** As they were when it was logged. */
  fields: Record<string, unknown>;
  /** Outermost first. */
  scopes: Scope[];
  /** The error object itself. */
  error: unknown;
  logger: string;
  /** Milliseconds since the epoch. */
  time: number;
}

export const isLevel = (name: unknown): name is LogLevel => LEVELS.includes(name as LogLevel);

export const levelOf = (
  name: string,
  nearest: LogLevel,
): Pick<LogRecord, 'level' | 'customLevel'> =>
  isLevel(name) ? { level: name } : { level: nearest, customLevel: name };
