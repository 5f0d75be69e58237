import { NotImplementedError, proxy, replace, replaceValue, reveal, wrap } from 'indirections';
import { total } from './src/cart';
import { Connection, Pool, Writer } from './src/table';

test('a replaced constructor runs no field initialiser', () => {
  replace(Connection, function (url) {
    this.url = `fake ${url}`;
  });
  const connection = new Connection('db');
  expect([connection.url, connection.ping()]).toEqual(['fake db', 'pong']);
});

test('a replaced derived constructor runs no base constructor', () => {
  replace(Pool, () => {});
  expect(new Pool(3)).toBeInstanceOf(Pool);
});

test('a constructor gets other arguments', () => {
  wrap(Writer, (original) => original('memory'));
  expect(new Writer('report.txt').sink).toBe('memory');
});

test('a proxy has only what the test gives it', () => {
  const connection = proxy(Connection);
  expect(() => connection.ping()).toThrow(NotImplementedError);
  replace(connection, 'ping', () => 'fake');
  expect(connection.ping()).toBe('fake');
});

test('code that runs on import', () => {
  replace('src/boot.ts:dial', () => 'fake');
  replace('src/boot.ts:Licence.static', () => {});
  const boot = require('./src/boot');
  expect([boot.link, boot.Licence.owner()]).toEqual(['fake', 'us']);
});

test('what a module keeps to itself', () => {
  expect(reveal('src/cart.ts:taxRate')()).toBe(0.5);
  replaceValue('src/cart.ts:FEE', 1000);
  expect(total(0)).toBe(1010);
});
