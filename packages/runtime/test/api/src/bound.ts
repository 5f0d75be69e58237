class Till {
  rate = 2;
  price(extra: number, net: number): number {
    return net * this.rate + extra;
  }
}
export const till = new Till();
export const price = till.price.bind(till, 1);
export const viaCode = (net: number): number => price(net);
export const locked = till.price.bind(till, 0);
// @ts-expect-error -- a `const` that its file assigns to has to stay one
export const mistake = (): unknown => (locked = price);
