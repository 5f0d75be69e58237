import { query } from './connection';
import { NotFound, Order } from './model';

export async function ordersIn(month: string): Promise<Order[]> {
  type Row = { customer: number; cents: number; placed: string };
  const rows = query<Row>('SELECT * FROM orders WHERE placed LIKE ? ORDER BY id', `${month}-%`);
  return rows.map(({ customer, cents, placed }) => new Order(customer, cents, new Date(placed)));
}

export async function findCustomer(id: number): Promise<{ name: string }> {
  const [customer] = query<{ name: string }>('SELECT * FROM customers WHERE id = ?', id);
  if (!customer) throw new NotFound(`No customer has the id ${id}`);
  return customer;
}
