// What `fake` costs the type checker, on the clients of real libraries.
import { Project } from '../test/support/project.cjs';
import { compare, interleave } from './measure.cjs';

const USES = `import type { Kysely } from 'kysely';
  import type Stripe from 'stripe';
  import type { DataSource, Repository, SelectQueryBuilder } from 'typeorm';
  interface User { id: number; name: string; posts: { title: string; author: User }[] }
  type Tables = { ${Array.from({ length: 100 }, (_, n) => `table${n}: { id: number; text${n}: string }`).join('; ')} };
  declare function use(a: DataSource, b: Repository<User>, c: SelectQueryBuilder<User>, d: Kysely<Tables>, e: Stripe): void;
  const [source, users, query] = [make<DataSource>(), make<Repository<User>>(), make<SelectQueryBuilder<User>>()];
  const [db, stripe] = [make<Kysely<Tables>>(), make<Stripe>()];
  use(source, users, query, db, stripe);
  mocked(source.manager.count).mockResolvedValue(1);
  mocked(users.findOneBy).mockResolvedValue(null);
  mocked(query.getMany).mockResolvedValue([]);
  mocked(db.introspection.getTables).mockResolvedValue([]);
  mocked(stripe.checkout.sessions.create).mockRejectedValue(new Error());`;

const SIDES = {
  cast: `declare function make<T>(): T; declare const mocked: (fn: unknown) => any; import 'indirections'; ${USES}`,
  fake: `import { fake as make } from 'indirections'; ${USES.replace(/mocked\((.*?)\)/g, '$1')}`,
  extended: `import { mockDeep as make } from 'jest-mock-extended'; ${USES.replace(/mocked\((.*?)\)/g, '$1')}`,
};

export function measureTypes(rounds) {
  const project = new Project()
    .install(
      '--legacy-peer-deps',
      'typeorm@0.3',
      'kysely@0.28',
      'stripe@18',
      'jest-mock-extended@4',
    )
    .link();
  const check = (side) => () => {
    const flags =
      '--noEmit --strict --skipLibCheck --module nodenext --types node,jest --extendedDiagnostics';
    project.write({ [`${side}.ts`]: SIDES[side] });
    const { stdout } = project.mustRun(process.execPath, [
      'node_modules/typescript/bin/tsc',
      ...flags.split(' '),
      `${side}.ts`,
    ]);
    return Number(/^Total time: +([\d.]+)/m.exec(stdout)[1]);
  };
  const { cast, fake, extended } = interleave(
    Object.fromEntries(Object.keys(SIDES).map((side) => [side, check(side)])),
    { rounds },
  );
  return [
    compare('tsc on five fakes of large types, against casts', fake, cast, { unit: 's' }),
    compare('the same, against jest-mock-extended', fake, extended, { unit: 's' }),
  ].join('\n');
}
