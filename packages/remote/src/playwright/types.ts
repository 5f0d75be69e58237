import type { captureLogs, LogRecord } from '@indirections/logs';
import type * as runtime from '@indirections/runtime';

/** What a function that is sent gets first. */
export type Api = typeof runtime & { captureLogs: typeof captureLogs };

interface RemoteSetting {
  restore(): Promise<void>;
}

/** A promise cannot be copied, so what it came to stands in its place. */
type Settled<Call> = { [Key in keyof Call]: Key extends 'result' ? Awaited<Call[Key]> : Call[Key] };

/** What the test gets for a result. A setting stays where it is, and anything else is copied. */
export type Remote<Result> = 0 extends 1 & Result
  ? Result
  : Result extends { readonly calls: (infer Call)[]; restore(): void }
    ? RemoteSetting & { calls(): Promise<Settled<Call>[]> }
    : Result extends { readonly records: LogRecord[]; restore(): void }
      ? RemoteSetting & { records(): Promise<LogRecord[]> }
      : Result extends { restore(): void }
        ? RemoteSetting
        : Result extends readonly unknown[] | Record<string, unknown>
          ? { [Key in keyof Result]: Remote<Result[Key]> }
          : Result;

/** `fn` is sent as text, and sees none of the test's variables. Pass those as `arg`. */
export interface Send {
  <Result>(fn: (api: Api) => Result): Promise<Remote<Awaited<Result>>>;
  <Result, Arg>(fn: (api: Api, arg: Arg) => Result, arg: Arg): Promise<Remote<Awaited<Result>>>;
}

export interface Fixtures {
  /** Runs a function in each page of the application: at once, and ahead of the first script of every later load. */
  inPage: Send;
  /** Runs a function in each process that has `indirections/server`. Only this test's requests see what it sets. */
  inServer: Send;
  /** The application's origins beyond that of `baseURL`, such as that of its API. */
  appOrigins: string[];
}
