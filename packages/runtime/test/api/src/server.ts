import { createServer, type Server } from 'node:http';
import pino from 'pino';

const log = pino({ name: 'http' });
const stockOf = (item: string): number => item.length;

export function serve(): Promise<Server> {
  const server = createServer((request, response) => {
    const scoped = log.child({ request: request.headers['x-request'] });
    const stock = stockOf(request.url!.slice(1));
    scoped.info({ stock }, 'looked up %s', request.url);
    response.end(String(stock), () => scoped.info('answered'));
  });
  return new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server)));
}
