import express from 'express';
import { charge } from './payments.js';

const PRICE = 250;

const page = (message) =>
  `<h1>Pens</h1><form method="post"><button>Pay</button></form><p role="status">${message}</p>`;

async function checkOut() {
  try {
    return `Paid. Your receipt is ${(await charge(PRICE)).receipt}.`;
  } catch {
    return 'Your card was declined.';
  }
}

express()
  .get('/', (_, response) => response.send(page('')))
  .post('/', async (_, response) => response.send(page(await checkOut())))
  .listen(process.env.PORT, '127.0.0.1');
