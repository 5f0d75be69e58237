// `inServer`: one connection to each process of the project that has `indirections/server`.
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { IndirectionsError, quote } from '@indirections/runtime/for-all';
import { randomBytes } from '@indirections/runtime/for-node';
import { addressesIn, readLines, removeIfDead, type Address } from '../channel';
import type { Outcome, Reply, Report, Request } from '../messages';
import type { Written } from '../values';
import { Findings } from './findings';
import type { Place } from './fixture';

class Connection {
  private readonly waiting: ((reply: Reply | undefined) => void)[] = [];

  constructor(
    readonly name: string,
    readonly socket: Socket,
  ) {
    readLines(socket, Infinity, (line) => this.waiting.shift()?.(JSON.parse(line!) as Reply));
    socket
      .on('error', () => {})
      .on('close', () => this.waiting.splice(0).forEach((give) => give(undefined)));
  }

  /** Undefined where the process has ended. */
  send(request: Request): Promise<Reply | undefined> {
    if (this.socket.destroyed) return Promise.resolve(undefined);
    this.socket.write(`${JSON.stringify(request)}\n`);
    return new Promise((resolve) => this.waiting.push(resolve));
  }
}

async function connectTo(address: Address): Promise<Connection[]> {
  const socket = connect(address.path);
  try {
    await once(socket, 'connect');
    return [new Connection(address.entry, socket)];
  } catch {
    removeIfDead(address);
    return [];
  }
}

const HAS_ENDED =
  'The server ended during the test, and with it what inServer had set. Turn off any restart on a change of files.';

export class Servers implements Place {
  readonly name = 'inServer';
  readonly findings = new Findings();
  private readonly token = randomBytes(16).toString('hex');
  private connections: Connection[] = [];
  private started: Promise<void> | undefined;
  private stopMarking: (() => Promise<void>) | undefined;

  /** `mark` has the test's requests carry a token, until the function that it gives is called. */
  constructor(
    private readonly project: string,
    private readonly isAlone: boolean,
    private readonly mark: (token: string) => Promise<() => Promise<void>>,
  ) {}

  /** Gives the reports of those that are still there. */
  private async tell(request: Request): Promise<Report[]> {
    const replies = await Promise.all(
      this.connections.map((connection) => connection.send(request)),
    );
    return replies.flatMap((reply, at) => {
      if (reply?.error !== undefined) throw new IndirectionsError(reply.error);
      if (reply?.report) this.findings.add(this.connections[at]!.name, reply.report);
      return reply?.report ?? [];
    });
  }

  private async start(): Promise<void> {
    this.connections = (await Promise.all(addressesIn(this.project).map(connectTo))).flat();
    if (this.connections.length === 0) {
      throw new IndirectionsError(
        `No server of the project ${quote(this.project)} takes settings. Start it inside that folder, on this machine, as this user ` +
          'and with the same TMPDIR: node --import indirections/server …',
      );
    }
    await this.tell({ op: 'open', token: this.token, isAlone: this.isAlone });
    this.stopMarking = await this.mark(this.token);
  }

  async run(number: number, text: string, arg: Written): Promise<Outcome> {
    await (this.started ??= this.start());
    const reports = await this.tell({ op: 'run', number, text, arg });
    // A process with no guards may be no more than the one that started the server.
    const rank = ({ hasGuards, outcomes }: Report): number =>
      Number(!hasGuards) * 2 + Number(!('error' in outcomes[number]!));
    const [first] = reports.sort((a, b) => rank(a) - rank(b));
    if (!first) throw new IndirectionsError(HAS_ENDED);
    return first.outcomes[number]!;
  }

  async restore(handle: string): Promise<void> {
    await this.tell({ op: 'restore', handle });
  }

  async ask(): Promise<void> {
    await this.tell({ op: 'report' });
  }

  async end(): Promise<string | undefined> {
    if (this.connections.length === 0) return undefined;
    await this.stopMarking?.();
    const reports = await this.tell({ op: 'end' }).finally(() =>
      this.connections.forEach(({ socket }) => socket.destroy()),
    );
    if (reports.some(({ hasGuards }) => hasGuards)) return undefined;
    return reports.length === 0 || this.findings.all.some(({ hasGuards }) => hasGuards)
      ? HAS_ENDED
      : 'The server has no guards, so what inServer set had no effect. If it is bundled, add the plugin to its bundler and start a test build.';
  }
}
