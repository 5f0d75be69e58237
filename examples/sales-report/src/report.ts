// Legacy code: it reaches for its database itself, and nothing can be passed in.
import { NotFound } from './db/model';
import { findCustomer, ordersIn } from './db/shop';

async function nameOf(id: number): Promise<string> {
  try {
    return (await findCustomer(id)).name;
  } catch (error) {
    if (error instanceof NotFound) return '(deleted)';
    throw error;
  }
}

export async function salesReport(month: string): Promise<string[]> {
  const totals = new Map<number, { euros: number; last: Date }>();
  for (const { customer, euros, placed } of await ordersIn(month)) {
    totals.set(customer, { euros: (totals.get(customer)?.euros ?? 0) + euros, last: placed });
  }
  const lines = [...totals]
    .sort(([, a], [, b]) => b.euros - a.euros)
    .map(
      async ([id, { euros, last }]) =>
        `${await nameOf(id)}: ${euros.toFixed(2)}, last on day ${last.getUTCDate()}`,
    );
  return Promise.all(lines);
}
