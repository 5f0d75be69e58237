// For each client: its server, and a function of that server's port that returns one request and the way to close.
const { once } = require('node:events');

const host = '127.0.0.1';
const asIs = (bytes) => bytes;

exports.ECHO_SERVICE = {
  echo: {
    path: '/Echo/echo',
    ...{ requestSerialize: asIs, requestDeserialize: asIs },
    ...{ responseSerialize: asIs, responseDeserialize: asIs },
  },
};

/** A WebSocket has no pool, so this opens another where the last has closed. */
function webSocketClient(Class, port) {
  let socket;
  const next = (event) =>
    new Promise((resolve, reject) => {
      socket.addEventListener(event, resolve);
      for (const end of ['error', 'close']) socket.addEventListener(end, reject);
    });
  async function request() {
    if (socket?.readyState !== Class.OPEN) {
      socket = new Class(`ws://${host}:${port}`);
      await next('open');
    }
    socket.send('ping');
    await next('message');
  }
  return { request, close: () => socket.close() };
}

function mailClient(port, pool) {
  const transport = require('nodemailer').createTransport({ host, port, pool, name: 'localhost' });
  const mail = { from: 'a@example.test', to: 'b@example.test', text: 'hi' };
  return { request: () => transport.sendMail(mail), close: () => transport.close() };
}

exports.CLIENTS = {
  axios: [
    'http',
    (port) => ({ request: () => require('axios').get(`http://${host}:${port}`, { proxy: false }) }),
  ],
  ws: ['ws', (port) => webSocketClient(require('ws'), port)],
  WebSocket: ['ws', (port) => webSocketClient(WebSocket, port)],
  nodemailer: ['smtp', (port) => mailClient(port, false)],
  "nodemailer's pool": ['smtp', (port) => mailClient(port, true)],
  gRPC: [
    'grpc',
    (port) => {
      const grpc = require('@grpc/grpc-js');
      const Client = grpc.makeGenericClientConstructor(exports.ECHO_SERVICE);
      const client = new Client(`${host}:${port}`, grpc.credentials.createInsecure(), {
        'grpc.enable_http_proxy': 0,
        'grpc.use_local_subchannel_pool': 1,
        'grpc.initial_reconnect_backoff_ms': 100,
      });
      const echo = require('node:util').promisify(client.echo.bind(client));
      return { request: () => echo(Buffer.from('ping')), close: () => client.close() };
    },
  ],
  "pg's pool": [
    'postgres',
    (port) => {
      const pool = new (require('pg').Pool)({ host, port, user: 'postgres' });
      return { request: () => pool.query('select $1::int', [1]), close: () => pool.end() };
    },
  ],
  ioredis: [
    'redis',
    (port) => {
      const options = { host, port, lazyConnect: true, maxRetriesPerRequest: 1 };
      const redis = new (require('ioredis'))(options).on('error', () => {});
      const close = () => (redis.disconnect(), once(redis, 'end'));
      return { request: () => redis.incr('count'), close };
    },
  ],
  MongoDB: [
    'mongo',
    (port) => {
      const { MongoClient } = require('mongodb');
      const client = new MongoClient(`mongodb://${host}:${port}`, {
        serverSelectionTimeoutMS: 1000,
      });
      const request = async () =>
        (await client.connect()).db('shop').collection('orders').insertOne({});
      return { request, close: () => client.close() };
    },
  ],
};
