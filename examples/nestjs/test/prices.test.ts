import 'reflect-metadata';
import { NestFactory } from '@nestjs/core';
import { Behavior, NotImplementedError, replace, setDefault } from 'indirections';
import { AppModule } from '../src/app.module';
import { PricesService, WholesalePricesService } from '../src/prices.service';
import { RatesClient } from '../src/rates.client';

// The real container, built once, with no provider overridden.
let app;
beforeAll(async () => {
  app = await NestFactory.createApplicationContext(AppModule, {
    logger: false,
    abortOnError: false,
  });
});
afterAll(() => app.close());

test('the injected client is replaced', async () => {
  const rate = replace(RatesClient.prototype, 'rateOf', async () => 4);

  expect(await app.get(PricesService).quote(10, 'PLN')).toBe(44);
  expect(rate.calls[0].receiver).toBe(app.get(RatesClient));
});

test('the injected instance is fenced off', async () => {
  setDefault(app.get(RatesClient), Behavior.NotImplemented);

  await expect(app.get(WholesalePricesService).quote(10, 'PLN')).rejects.toThrow(
    NotImplementedError,
  );
});

test("the decorators' metadata is what it is without guards", () => {
  expect(Reflect.getMetadata('design:paramtypes', PricesService)).toEqual([RatesClient, Number]);
  expect(Reflect.getOwnMetadata('design:paramtypes', WholesalePricesService)).toBeUndefined();
});
