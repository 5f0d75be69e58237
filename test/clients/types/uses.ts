// Compiled, never run. Each @ts-expect-error is a mistake that must not compile.
import { fake, replace, spy, type Fake } from 'indirections';
import type { DataSource, Repository, SelectQueryBuilder, EntityManager } from 'typeorm';
import type Stripe from 'stripe';
import type { PgRemoteDatabase } from 'drizzle-orm/pg-proxy';
import type { PrismaClient } from './generated/client';

class User {
  id!: number;
  name!: string;
  friend?: User;
}
const [source, users, query] = [
  fake<DataSource>(),
  fake<Repository<User>>(),
  fake<SelectQueryBuilder<User>>(),
];
users.createQueryBuilder.mockReturnValue(query);
query.where.mockReturnValue(query);
query.getMany.mockResolvedValue([{ id: 1 }]);
source.getRepository.mockReturnValue(users);
users.findOneBy
  .mockResolvedValue({ id: 1 })
  .mockResolvedValue(null)
  .mockResolvedValue(fake<User>());
users.save.mockResolvedValue({ id: 1 });
fake<Repository<User>>({ createQueryBuilder: () => query, manager: fake<EntityManager>() });
fake<Repository<User>>({
  createQueryBuilder: fake<Repository<User>['createQueryBuilder']>(),
  find: users.find,
  save: users.save,
});
// @ts-expect-error not a query builder
users.createQueryBuilder.mockReturnValue(5);
// @ts-expect-error an id is a number
query.getMany.mockResolvedValue([{ id: 'one' }]);

const stripe = fake<Stripe>();
stripe.prices.list.mockResolvedValue({ data: [{ id: 'price_1' }] });
stripe.customers.create.mockResolvedValue(fake<Stripe.Response<Stripe.Customer>>());
stripe.customers.retrieve.mockResolvedValue({ id: 'cus_1' });
declare const realStripe: Stripe;
replace(realStripe.prices, 'list').mockResolvedValue({ data: [] });
replace(realStripe.customers, 'create', async () => ({ id: 'cus_1' }));
// @ts-expect-error an id is a string
spy(realStripe.customers, 'create').mockResolvedValue({ id: 1 });

const drizzle = fake<PgRemoteDatabase>();
drizzle.select.mockReturnValue(fake<ReturnType<PgRemoteDatabase['select']>>({}, { chain: true }));
drizzle.insert.mockReturnValue(fake<ReturnType<PgRemoteDatabase['insert']>>());
drizzle.execute.mockResolvedValue([{ id: 1 }]);
drizzle.transaction.mockImplementation(async (run) => run(fake()));

declare const prisma: PrismaClient;
spy(prisma.author, 'findUnique').mockResolvedValue({ id: 1 }).mockResolvedValue(null);
replace(prisma.author, 'findMany', async () => [{ name: 'Ida' }]);
replace(prisma.book, 'create').mockRejectedValue(new Error());
const db: Fake<PrismaClient> = fake<PrismaClient>({
  author: { findMany: async () => [{ id: 1 }] },
});
fake<PrismaClient>({ author: db.author });
// @ts-expect-error a name is a string
spy(prisma.author, 'findFirst').mockResolvedValue({ name: 5 });
db.author.findUnique.calledWith({ where: { id: 2 } }).mockResolvedValue(null);
db.author.count.mockResolvedValue(1);
db.$transaction.mockImplementation((run) => run(db));
