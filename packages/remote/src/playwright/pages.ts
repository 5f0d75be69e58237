// `inPage`: each load of the application gets page.ts, and then all that the test has sent so far.
import { randomBytes, readFileSync, shippedFile } from '@indirections/runtime/for-node';
import type { BrowserContext, Frame } from '@playwright/test';
import { PAGE_KEY, type Outcome } from '../messages';
import type { PageReport } from '../page';
import type { Written } from '../values';
import { Findings } from './findings';
import type { Place } from './fixture';

/** How long a frame may take to answer at the end of a test. It may be hanging, which is why the test has failed. */
const LAST_WORD = 2000;

export class Pages implements Place {
  readonly name = 'inPage';
  readonly findings = new Findings();
  /** The name of the page's function that takes its reports. */
  private readonly inbox = `__indirections_${randomBytes(6).toString('hex')}__`;
  private readonly serials = new Map<string, number>();
  /** What Playwright gave for each script, by which newer versions take it back. */
  private readonly added: unknown[] = [];
  private started: Promise<void> | undefined;

  constructor(
    private readonly context: BrowserContext,
    private readonly app: RegExp,
  ) {}

  private take(text: string): PageReport {
    const report = JSON.parse(text) as PageReport;
    const isLatest = report.serial > (this.serials.get(report.load) ?? -1);
    if (isLatest) this.serials.set(report.load, report.serial);
    if (!report.isBlank) this.findings.add(report.load, report, isLatest);
    return report;
  }

  /** Scripts are sent as code and never evaluated by the page, which may forbid that. */
  private scriptFor(code: string, isBlankWanted = false): string {
    const isBlank = `${isBlankWanted} && top === self && location.href === 'about:blank'`;
    const isWanted = `${String(this.app)}.test(location.origin) || (${isBlank})`;
    return `(() => { if (${isWanted}) { ${code}\n} else delete globalThis.${this.inbox}; })()`;
  }

  private calling(method: string): string {
    return `return globalThis.${PAGE_KEY}?.('${this.inbox}').${method};`;
  }

  private async inFrames(code: string, isBlankWanted = false): Promise<PageReport[]> {
    const isWanted = (frame: Frame): boolean =>
      this.app.test(frame.url()) || (isBlankWanted && frame.url() === 'about:blank');
    const frames = this.context.pages().flatMap((page) => page.frames().filter(isWanted));
    // A frame that is leaving has sent its last report, and its next load gets every script.
    const script = this.scriptFor(code, isBlankWanted);
    const texts = await Promise.all(
      frames.map((frame) => frame.evaluate<string | undefined>(script).catch(() => undefined)),
    );
    return texts.flatMap((text) => (text === undefined ? [] : this.take(text)));
  }

  private async inEachLoad(code: string, isBlankWanted = false): Promise<PageReport[]> {
    this.added.push(await this.context.addInitScript(this.scriptFor(code)));
    return this.inFrames(code, isBlankWanted);
  }

  private async start(): Promise<void> {
    this.added.push(
      await this.context.exposeFunction(this.inbox, (text: string) => void this.take(text)),
    );
    this.added.push(await this.context.addInitScript(this.scriptFor(this.install)));
  }

  private get install(): string {
    return `if (!globalThis.${PAGE_KEY}) { ${readFileSync(shippedFile('page.js'), 'utf8')}\n}`;
  }

  async run(number: number, text: string, arg: Written): Promise<Outcome | undefined> {
    await (this.started ??= this.start());
    // A page that is still blank shows what the function gives, and whether it throws.
    await this.inFrames(this.install, true);
    const reports = await this.inEachLoad(
      this.calling(`run(${number}, (${text}\n), ${JSON.stringify(arg)})`),
      true,
    );
    const rank = ({ isBlank, outcomes }: PageReport): number =>
      Number(isBlank) * 2 + Number(!('error' in outcomes[number]!));
    const [first] = reports.sort((a, b) => rank(a) - rank(b));
    const outcome = first?.outcomes[number];
    // A blank page has no storage and no cookies.
    const isTooEarly =
      first?.isBlank &&
      outcome &&
      'error' in outcome &&
      JSON.stringify(outcome.error).includes('SecurityError');
    return isTooEarly ? undefined : outcome;
  }

  async restore(handle: string): Promise<void> {
    await this.inEachLoad(this.calling(`restore('${handle}')`));
  }

  async ask(): Promise<void> {
    await this.inFrames(this.calling('report()'));
  }

  async end(): Promise<string | undefined> {
    const code = this.calling('end()');
    await Promise.race([
      this.inFrames(code, true),
      new Promise((resolve) => setTimeout(resolve, LAST_WORD).unref()),
    ]);
    // The context may be closed already, or may serve the next test too.
    const undo = (script: unknown): Promise<void> =>
      (script as { dispose(): Promise<void> }).dispose();
    await Promise.allSettled(
      this.added.every(Boolean)
        ? this.added.map(undo)
        : [this.context.addInitScript(this.scriptFor(code))],
    );
    const { all } = this.findings;
    if (all.some(({ hasGuards }) => hasGuards)) return undefined;
    return all.length === 0
      ? 'No page of the application was loaded, so what inPage set had no effect. The application is what `baseURL` and `appOrigins` name.'
      : 'The page has no guards, so what inPage set had no effect. Add the plugin to its bundler, and serve a test build.';
  }
}
