import { Behavior, fake, setDefault } from 'indirections';

const idsOf = ({ calls }) => calls.map(({ id }) => id);

test('a default lists the calls of several fakes in order, whatever answers them', () => {
  const [mailer, store] = [fake({ send: () => 'given' }), fake({})];
  store.users.find.mockReturnValue('set');
  const all = setDefault([mailer, store], Behavior.DefaultValue);
  expect([store.users.find(1), mailer.send('a'), store.close()]).toEqual([
    'set',
    'given',
    undefined,
  ]);
  expect(idsOf(all)).toEqual(['users.find', 'send', 'close']);
  expect(all.calls[1]).toMatchObject({ args: ['a'], receiver: mailer, result: 'given' });
});

test('a member is a scope, and an exception', () => {
  const store = fake({});
  setDefault(store.users, Behavior.DefaultValue, { except: [store.users.remove] });
  setDefault(store, Behavior.NotImplemented);
  expect(store.users.find()).toBeUndefined();
  expect(() => store.users.remove()).toThrow('store.users.remove.mockReturnValue(…)');
  expect(() => store.close()).toThrow('close() was called');
});

test('fakes are found in a plain object and in another fake', () => {
  const [mailer, clock] = [fake({}), fake()];
  const all = setDefault({ deps: fake({ mailer }), clock }, Behavior.DefaultValue);
  mailer.send.call(mailer, String(clock()));
  expect(idsOf(all)).toEqual(['fake', 'send']);
});
