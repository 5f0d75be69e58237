import { Module } from '@nestjs/common';
import { PricesService, WholesalePricesService } from './prices.service';
import { RatesClient } from './rates.client';

@Module({
  providers: [
    RatesClient,
    PricesService,
    WholesalePricesService,
    { provide: 'MARGIN', useValue: 0.1 },
  ],
})
export class AppModule {}
