// One test's connection. Each line gets one line back, and no line can end the server.
import type { Socket } from 'node:net';
import type { Agent, Sent } from '../agent';
import { readLines } from '../channel';
import type { Reply, Request } from '../messages';
import { agents, endTest, openTest, runOutsideTests } from './tests';

const MOST_BYTES = 4 * 2 ** 20;

const { parse, stringify } = JSON;

function requestIn(line: string | undefined): Request {
  if (line === undefined)
    throw new Error(
      `A message may have ${MOST_BYTES / 2 ** 20} MiB. Send less as \`arg\`, or have the function read a file.`,
    );
  return parse(line) as Request;
}

export function serve(socket: Socket): void {
  let open: { token: string; agent: Agent } | undefined;
  let previous = Promise.resolve();

  function end(): void {
    if (open) endTest(open.token);
    open = undefined;
  }

  async function answer(request: Request): Promise<Reply> {
    if (request.op === 'open') {
      const { token } = request;
      if (
        open ||
        socket.destroyed ||
        typeof token !== 'string' ||
        !/^[\da-f]{32}$/.test(token) ||
        agents.has(token)
      )
        throw new Error('A connection opens one test, with a new token of 32 hexadecimal digits.');
      open = { token, agent: openTest(token, request.isAlone === true) };
      return {};
    }
    if (!open) throw new Error('No test is open on this connection.');
    const { agent } = open;
    if (request.op === 'run') {
      /* eslint-disable-next-line @typescript-eslint/no-implied-eval -- running what a test sends is this entry's job */
      const make = new Function(`return (${request.text}\n)`) as () => Sent;
      await agent.run(request.number, make(), request.arg);
    } else if (request.op === 'restore') agent.restore(request.handle);
    else if (request.op !== 'report' && request.op !== 'end')
      throw new Error('The message is of no known kind.');
    const report = agent.report();
    if (request.op === 'end') end();
    return { report };
  }

  async function reply(line: string | undefined): Promise<void> {
    let text: string;
    try {
      text = stringify(await answer(requestIn(line)));
    } catch (error) {
      text = stringify({ error: error instanceof Error ? error.message : 'The message failed.' });
    }
    socket.write(`${text}\n`);
  }

  readLines(
    socket,
    MOST_BYTES,
    (line) => void runOutsideTests(() => (previous = previous.then(() => reply(line)))),
  );
  // A test's process may die at any moment.
  socket
    .unref()
    .on('error', () => {})
    .on('close', end);
}
