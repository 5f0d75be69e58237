import { Inject, Injectable } from '@nestjs/common';
import { RatesClient } from './rates.client';

@Injectable()
export class PricesService {
  constructor(
    private readonly rates: RatesClient,
    @Inject('MARGIN') private readonly margin: number,
  ) {}

  async quote(net: number, currency: string): Promise<number> {
    return this.#round(net * (1 + this.margin) * (await this.rates.rateOf(currency)));
  }

  #round(amount: number): number {
    return Math.round(amount * 100) / 100;
  }
}

/** It has no constructor, so Nest reads its dependencies from the base class's metadata. */
@Injectable()
export class WholesalePricesService extends PricesService {}
