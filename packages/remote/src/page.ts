// The script that a page of the application gets ahead of its own. It is built with the runtime in it.
import { captureLogs } from '@indirections/logs';
import * as runtime from '@indirections/runtime';
import { internals } from '@indirections/runtime/for-extensions';
import { Agent, type Sent } from './agent';
import { PAGE_KEY, type Report } from './messages';
import type { Written } from './values';

/** What one test does to one load. Each method gives the JSON of a `PageReport`. */
export interface PageAgent {
  run(number: number, sent: Sent, arg: Written): Promise<string>;
  restore(handle: string): string;
  report(): string;
  end(): string;
}

export interface PageReport extends Report {
  /** Tells this load from the others. */
  load: string;
  /** A later report has a greater one. */
  serial: number;
  isBlank: boolean;
}

// The application, or the test, may replace any of these.
const { stringify } = JSON;
const { queueMicrotask } = globalThis;
const load = crypto.getRandomValues(new Uint32Array(2)).join('-');
const isBlank = (Reflect.get(globalThis, 'location') as { protocol: string }).protocol === 'about:';

let serial = 0;

/** A load may end at any moment, so it calls `send` whenever it has news. */
function open(send: (report: string) => Promise<unknown>): PageAgent {
  let isDue = false;
  const report = (isHasty?: boolean): string => {
    const whole: PageReport = { ...agent.report(isHasty), load, isBlank, serial: serial++ };
    return internals.undisturbed(() => stringify(whole));
  };
  function sendSoon(): void {
    if (isDue) return;
    isDue = true;
    queueMicrotask(() => {
      if (internals.activity.listener !== sendSoon) return;
      runtime.executeOriginal(() => void send(report(true)).catch(() => {}));
      isDue = false;
    });
  }
  const capture: typeof captureLogs = (options = {}) =>
    captureLogs({
      print: 'never',
      ...options,
      filter: (record) => (sendSoon(), options.filter?.(record) ?? true),
    });
  const agent = new Agent({ ...runtime, captureLogs: capture }, internals, false);
  internals.activity.listener = sendSoon;
  return {
    async run(number, sent, arg) {
      await agent.run(number, sent, arg);
      sendSoon();
      return report();
    },
    restore: (handle) => (agent.restore(handle), report(true)),
    report: () => report(),
    end() {
      const last = report();
      internals.activity.listener = undefined;
      agent.end();
      return last;
    },
  };
}

const agents = new Map<string, PageAgent>();

/** `name` is that of the test's own function in the page, which takes the reports. */
function agentOf(name: string): PageAgent {
  if (!agents.has(name)) agents.set(name, open(Reflect.get(globalThis, name) as never));
  return agents.get(name)!;
}

Object.defineProperty(globalThis, PAGE_KEY, { value: agentOf });
