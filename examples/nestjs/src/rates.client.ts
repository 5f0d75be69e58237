import { Injectable } from '@nestjs/common';
import { readFile } from 'node:fs/promises';

@Injectable()
export class RatesClient {
  async rateOf(currency: string): Promise<number> {
    return JSON.parse(await readFile('rates.json', 'utf8'))[currency];
  }
}
