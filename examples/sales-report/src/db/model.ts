export class Order {
  constructor(
    readonly customer: number,
    readonly cents: number,
    readonly placed: Date,
  ) {}

  get euros(): number {
    return this.cents / 100;
  }
}

export class NotFound extends Error {}
