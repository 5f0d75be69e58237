/** Stands for the call to a payment provider. */
export async function charge(cents) {
  return { receipt: `R-${cents}` };
}
