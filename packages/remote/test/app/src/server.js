// Express on PORT, Fastify on the next one, and a stranger's site on the one after that.
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import express from 'express';
import fastify from 'fastify';

const port = Number(process.env.PORT);
const stranger = `http://127.0.0.1:${port + 2}`;
const PAGE =
  '<h1></h1><button>Pay</button><output></output><script type="module" src="/page.js"></script>';

async function rate(currency) {
  console.info('rate of', currency);
  return currency.length;
}

const quote = async ({ currency }) => (await sleep(20), rate(currency));
const withPolicy = (response) => response.set('content-security-policy', "script-src 'self'");

express()
  .use(express.json(), express.static('public'))
  .get('/', (_, response) => withPolicy(response).send(PAGE))
  .get('/bare', (_, response) => response.send('<h1>no script</h1>'))
  .get('/frames', (_, response) =>
    response.send(
      `<iframe src="/"></iframe><iframe src="${stranger}"></iframe><a href="/rate" target="_blank">tab</a>`,
    ),
  )
  .all('/to', ({ query }, response) => response.redirect(Number(query.status ?? 302), query.url))
  .get('/rate', async (_, response) => response.send(`<h1>${await rate('EUR')}</h1>`))
  .get('/headers', ({ headers, rawHeaders, headersDistinct }, response) =>
    response.json([headers, rawHeaders, headersDistinct]),
  )
  .get('/ask', ({ query }, response) =>
    fetch(`http://127.0.0.1:${Number(query.port)}`).then(
      () => response.send('reached'),
      () => response.send('stopped'),
    ),
  )
  .post('/quote', async ({ body }, response) => response.json(await quote(body)))
  .listen(port, '127.0.0.1');

await fastify()
  .post('/quote', ({ body }) => quote(body))
  .listen({ port: port + 1, host: '127.0.0.1' });

// It reads the bytes itself, since a server of node:http would have the header taken off.
createServer()
  .removeAllListeners('connection')
  .on('connection', (socket) =>
    socket
      .on('error', () => {})
      .once('data', (head) =>
        socket.end(
          `HTTP/1.1 200 OK\r\ncontent-type: text/html\r\naccess-control-allow-origin: *\r\nconnection: close\r\n\r\n<pre>${head}</pre>`,
        ),
      ),
  )
  .listen(port + 2, '127.0.0.1');
