// Whatever is changed in the realm for a moment is put back, at whichever frame the stack runs out.
import { Socket } from 'node:net';
import { ENGINES, realm } from '../../../test/support/engines.cjs';

const SOURCE = `export const price = (n) => n * 10;
  export function fail() { throw new Error('no'); }
  export const size = () => Math.abs(-1);
  /** Calls \`work\` with ever more room, from none at all. */
  export function fromTheEdge(work) {
    let left = 2000;
    const descend = () => {
      try { descend(); } catch {}
      if (left > 0) { left--; try { work(); } catch {} }
    };
    descend();
    return left;
  }`;

const STATE = `JSON.stringify([typeof new Error().stack, Error.stackTraceLimit, Reflect.ownKeys(Error),
  Reflect.ownKeys(globalThis).map(String)])`;

const WORK = {
  'a saved original': ({ spy }, shop) => {
    const original = shop.price;
    spy(shop.price).mockImplementation((n) => original(n) + 1);
    // The inspector is asked once, and is slow.
    shop.price(1);
    return () => shop.price(1);
  },
  'a spied function that throws': ({ spy }, shop) => (spy(shop.fail), shop.fail),
  'a wrapped built-in': ({ wrap }, shop, evaluate) => {
    wrap(evaluate('Math'), 'abs', (original, n) => original(n), { everywhere: true });
    return shop.size;
  },
  isolate:
    ({ isolate }, shop) =>
    () =>
      isolate(shop.size),
  executeOriginal:
    ({ executeOriginal }, shop) =>
    () =>
      executeOriginal(shop.size),
  trace:
    ({ trace }, shop) =>
    () =>
      trace(shop.size),
};

describe.each(ENGINES)('%s', (engine) => {
  test.each(Object.keys(WORK))('%s', (name) => {
    const { load, api, evaluate } = realm(engine, SOURCE);
    const shop = load();
    const work = WORK[name](api, shop, evaluate);
    // As a host's adapter does, the first setting that needs them keeps Node's functions on the global.
    api.setDefault(api.Outside.env(), api.Behavior.Fallthrough).restore();
    const before = evaluate(STATE);
    const socketMethods = Object.getOwnPropertyDescriptors(Socket.prototype);
    expect(shop.fromTheEdge(work)).toBe(0);
    expect(evaluate(STATE)).toBe(before);
    expect(Object.getOwnPropertyDescriptors(Socket.prototype)).toEqual(socketMethods);
    api.restoreAll();
    api.replace(shop.price, () => 7);
    expect([shop.price(1), api.isolate(() => shop.price(1))]).toEqual([7, 7]);
  });
});
