import pino from 'pino';
import winston from 'winston';
import { Writable } from 'node:stream';

export const written: string[] = [];
const output = new Writable({
  write(line, _, done) {
    written.push(String(line));
    done();
  },
});

const billing = pino(
  { name: 'billing', redact: ['card', 'token'], customLevels: { audit: 35 } },
  output,
);
const session = billing.child({ user: 7, token: 'secret' });
const mailer = winston.createLogger({
  level: 'http',
  defaultMeta: { service: 'mailer' },
  format: winston.format.combine(
    winston.format((info) => (info.private ? false : info))(),
    winston.format.splat(),
    winston.format.json(),
  ),
  transports: [new winston.transports.Stream({ stream: output })],
});
const batch = mailer.child({ batch: 1 }).child({ attempt: 2 });

export function charge(cart: { items: string[] }): void {
  session.debug('held back');
  session.child({ step: 'pay' }).audit({ card: '4242', cart }, 'charged %d', 5);
}
export function send(error: Error): void {
  batch.debug('held back');
  batch.info('held back', { private: true });
  batch.http('sent to %s', 'ann');
  batch.error('bounced', error);
  mailer.warn('slow', { ms: 900 });
}

export const warnWith = (logger: { warn(text: string): void }): void => logger.warn('low');
