// Each case sets `exports.result`, which must be the same with idle guards, with every function
// spied on, and without guards. `modern` cases are not also compiled down to ES5.
const js = (name, source, expected, more) => ({
  name,
  source,
  expected,
  file: 'src/a.js',
  ...more,
});
const ts = (name, source, expected, more) => ({
  name,
  source,
  expected,
  file: 'src/a.ts',
  ...more,
});
const modern = { modern: true };

export const cases = [
  js(
    'an arrow as a tag, and as what Reflect.apply calls',
    'const one = () => 1; exports.result = [(parts => parts[0])`a`, Reflect.apply(n => n + 1, null, [one()])];',
    ['a', 2],
  ),
  js(
    'inferred names',
    `const a = () => {}; let b = function () {}; var c; c = () => {}; let d; d ??= () => {};
     const o = { e: () => {}, 'f g'() {}, ['h']: function () {} }; o.i = () => {};
     const K = class {}; class L { m = () => {}; static n = function () {}; #p = () => {}; p() { return this.#p; } }
     const own = function inner() {}; const __proto__ = () => {};
     exports.result = [a, b, c, d, o.e, o['f g'], o.h, o.i, K, new L().m, L.n, new L().p(), own, __proto__].map((f) => f.name);`,
    ['a', 'b', 'c', 'd', 'e', 'f g', 'h', '', 'K', 'm', 'n', '#p', 'inner', '__proto__'],
    modern,
  ),
  js(
    'a function that reassigns the variable it is in',
    `let step = function () { step = () => 'later'; return 'first'; };
     function lazy() { lazy = () => 2; return 1; }
     exports.result = [step(), step(), lazy(), lazy()];`,
    ['first', 'later', 1, 2],
  ),
  js(
    'lengths',
    `const a = (x, { y }, z = 1, w) => {}; function b({ x }, [y], z = id()) {} const c = (...r) => {};
     class K { constructor(x, y = 1) {} } class L extends K {} function id() {}
     exports.result = [a.length, b.length, c.length, K.length, L.length];`,
    [2, 2, 0, 1, 0],
  ),
  js(
    'arguments, tied to simple parameters only',
    `function tied(a) { a = 2; return arguments[0]; }
     function loose({ x }, a) { a = 2; return [arguments[1], arguments.length]; }
     exports.result = [tied(1), loose({}, 1, undefined)];`,
    [2, [1, 3]],
    modern,
  ),
  js(
    'sloppy parameters: repeated, redeclared, and read through eval',
    `function twice(a, a) { return a; }
     function again(a, b) { var a; function b() {} return [a, typeof b]; }
     function evaluated(a) { a = 2; return eval('arguments[0]'); }
     exports.result = [twice(1, 2), again(1, 2), again.length, evaluated(1)];`,
    [2, [1, 'function'], 2, 2],
    modern,
  ),
  js(
    "a sloppy function's own member `arguments`",
    `function legacy(a) { return [legacy.arguments[0], legacy.arguments.callee.name]; }
     exports.result = legacy(1);`,
    [1, 'legacy'],
    modern,
  ),
  js(
    'parameter names, as injectors read them',
    `function service(db, logger = make()) {} class Repo { constructor(pool, cache) {} } function make() {}
     const names = (f) => /\\(([^)]*)/.exec(String(f))[1].split(',').slice(0, 2).map((p) => p.trim().split(' ')[0]);
     exports.result = [names(service), names(Repo)];`,
    [
      ['db', 'logger'],
      ['pool', 'cache'],
    ],
    modern,
  ),
  js(
    'the order of defaults, getters and iterators',
    `const log = []; const note = (text, value) => (log.push(text), value);
     const f = (a = note('a', 1), { b = note('b', a + 1), [note('key', 'c')]: c } = { get c() { return note('c', 3); } }, [d] = note('d', [4])) => [a, b, c, d];
     function g(a = note('g', 1), b = a + 1) { return b; }
     exports.result = [f(), g(), log];`,
    [[1, 2, 3, 4], 2, ['a', 'b', 'key', 'c', 'd', 'g']],
  ),
  js(
    'defaults that see the outer variable, not the body’s',
    `const x = 'outer';
     function f({ a } = {}, b = () => x) { var x = 'inner'; return b(); }
     const g = (b = x) => { const x = 'inner'; return b; };
     function guarded() {}
     exports.result = [f(), g()];`,
    ['outer', 'outer'],
    modern,
  ),
  js(
    'the error for destructuring undefined',
    `const f = ({ name }) => name; function g({ id }) {}
     exports.result = [f, g].map((fn) => { try { fn(); } catch (error) { return error.message; } });`,
    ['name', 'id'].map(
      (key) => `Cannot destructure property '${key}' of 'undefined' as it is undefined.`,
    ),
    modern,
  ),
  js(
    'a default that calls its own function',
    `function depth(n, below = n > 0 ? depth(n - 1) : 0) { return below + 1; }
     let left = 2; class Tree { child = left-- > 0 ? new Tree() : null; }
     exports.result = [depth(3), JSON.stringify(new Tree())];`,
    [4, '{"child":{"child":{"child":null}}}'],
  ),
  js(
    'a generator’s defaults run once, at the call',
    `let count = 0; function* ids(first = ++count) { yield first; return yield 2; }
     const it = ids(); const atCall = count;
     exports.result = [atCall, it.next().value, it.next().value, it.next(9).value, count];`,
    [1, 1, 2, 9, 1],
    modern,
  ),
  js(
    'directives stay first',
    `function strict() { 'use strict'
       return this; }
     const arrow = (a) => { 'use strict'; try { undeclared = a; } catch (error) { return error.name; } };
     function sloppy() { return typeof this; }
     exports.result = [strict(), arrow(1), sloppy()];`,
    [undefined, 'ReferenceError', 'object'],
  ),
  js(
    'async functions and generators',
    `async function a(x) { return (await x) + 1; } const b = async ({ x }) => x;
     async function* c() { yield 1; yield await a(1); }
     exports.result = (async () => { const all = []; for await (const x of c()) all.push(x); return [all, await b({ x: 3 })]; })();`,
    [[1, 2], 3],
  ),
  ts(
    'parameter properties, fields and super',
    `class Base { constructor(public id: number, readonly made = make()) {} }
     class Child extends Base { on = true; constructor(readonly n: number, { extra } = { extra: 1 }) { const next = () => n + extra; super(next()); } }
     class Plain extends Child {} function make() { return 'm'; }
     exports.result = [{ ...new Plain(1) }, new Plain(1) instanceof Plain];`,
    [{ id: 2, made: 'm', n: 1, on: true }, true],
  ),
  js(
    'new.target, and constructors that return an object',
    `function Old() { if (!new.target) return 'called'; this.made = new.target === Old; }
     class Other { constructor() { return { other: new.target === Other }; } }
     exports.result = [Old(), new Old().made, new Other().other];`,
    ['called', true, true],
  ),
  js(
    'old-style inheritance',
    `function Base(n) { this.n = n; } Base.prototype.get = function () { return this.n; };
     function Sub(n) { this.returned = Base.call(this, n + 1); } Sub.prototype = Object.create(Base.prototype);
     exports.result = [new Sub(1).get(), new Sub(1).returned];`,
    [2, undefined],
  ),
  js(
    'subclasses of built-ins, and instanceof',
    `class Stack extends Array { top() { return this[this.length - 1]; } } class Oops extends Error {}
     exports.result = [Stack.from([1, 2]).top(), new Oops('x').message, new Date(0) instanceof Date, new Oops() instanceof Oops];`,
    [2, 'x', true, true],
  ),
  js(
    'static initialisers, in order and with this',
    `const log = []; class K { static a = K.make('a'); static { var v = 1; function note() { log.push('block'); } note(); this.b = v; }
       static #c = this.a + 'c'; static c() { return K.#c; } static make(x) { log.push(x); return x; } static {} }
     exports.result = [K.c(), K.b, log, Object.keys(K)];`,
    ['ac', 1, ['a', 'block'], ['a', 'b']],
  ),
  js(
    'private members, also detached',
    `class K { #n = 1; get #twice() { return this.#n * 2; } set #twice(v) { this.#n = v / 2; } #plain(x) { return x + 1; } static #s() { return 's'; }
       run() { this.#twice = 8; return [this.#twice, [1].map(this.#plain), K.#s(), #n in this]; } }
     exports.result = new K().run();`,
    [8, [2], 's', true],
    modern,
  ),
  js(
    'object methods keep super, order and later overrides',
    `const base = { hi() { return 'base'; } }; const over = { b() { return 'over'; } };
     const o = { __proto__: base, hi() { return super.hi() + '!'; }, b() { return 'own'; }, get c() { return 3; }, ...over, [Symbol.toPrimitive]() { return 7; } };
     exports.result = [o.hi(), o.b(), o.c, +o, Object.keys(o)];`,
    ['base!', 'over', 3, 7, ['hi', 'b', 'c']],
    modern,
  ),
  js(
    'a computed key is converted once',
    `let count = 0; const key = { toString() { count++; return 'k'; } }; const o = { [key]() { return 1; } }; class K { [key]() {} }
     exports.result = [o.k(), count];`,
    [1, 2],
    modern,
  ),
  js(
    'closures made in loops and factories',
    `const made = []; for (let i = 0; i < 2; i++) { const get = () => i; function also() { return i; } made.push(get, also); }
     for (const n of [5]) made.push(function bare() { return n; });
     const counter = (n) => ({ next() { return ++n; } }); const mixin = (Base) => class extends Base { who() { return 'mixed'; } };
     const [a, b] = [counter(0), counter(10)];
     exports.result = [made.map((f) => f()), a.next(), b.next(), new (mixin(Object))().who()];`,
    [[0, 0, 1, 1, 5], 1, 11, 'mixed'],
    modern,
  ),
  js(
    'hoisting in functions, blocks and cases',
    `function outer(n) { return early(); function early() { switch (n) { case 1: function inCase() { return 'case'; } class K {} return inCase(); } } }
     exports.result = outer(1);`,
    'case',
  ),
  js(
    'comma expressions in fields and defaults, and new on a literal',
    `const one = () => 1; class K { a = (one(), 2); static b = (one(), 3); }
     function f(c = (one(), 4)) { return c; } const g = (d = (one(), 5)) => (one(), d);
     exports.result = [new K().a, K.b, f(), g(), new function Named() { this.e = 6; }().e, new class Other { f = 7; }().f];`,
    [2, 3, 4, 5, 6, 7],
  ),
  js(
    'an anonymous class in a field or a default is evaluated once, and named',
    `let count = 0; class K { Inner = class { static { count++; } }; }
     function f(Other = class { static n = count++; }) { return Other.name; }
     exports.result = [new K().Inner.name, f(), count];`,
    ['Inner', 'Other', 2],
    modern,
  ),
  js(
    'code without semicolons',
    `const log = []
     const f = x => x
     function g() {
       const h = () => {}
       [1].forEach((n) => log.push(n))
       Math.max(1, 2)
       return{ a() { return 1 } }
     }
     class K { a = () => {}
       ['b']() { return 2 }
       c = f(3) }
     exports.result = [g().a(), new K().b(), log]`,
    [1, 2, [1]],
  ),
  js(
    'a file that declares the names of globals',
    `const Symbol = 1, Object = 2, Function = 3, globalThis = 4, WeakMap = 5, JSON = 6, Error = 7;
     function sum(undefined) { const add = (a, b) => a + b; return add(Symbol + Object + Function + globalThis + WeakMap + JSON + Error, undefined); }
     exports.result = sum(2);`,
    30,
    modern,
  ),
  js(
    'functions and classes sent away as text',
    `function outer(n = Math.abs(-1)) { const inner = ({ x }) => x; const o = { m() { return 2; } }; return inner({ x: n }) + o.m() + new Date(4).getTime(); }
     class K { static s = Math.abs(-1); f = Math.abs(-2); g = () => 3; sum() { return K.s + this.f + this.g(); } }
     const vm = require('node:vm'); const away = (code) => vm.runInNewContext('"use strict";' + code);
     exports.result = [away('(' + outer + ')()'), away('new (' + K + ')().sum()'), away('(' + (() => globalThis.missing?.() ?? parseInt('8')) + ')()')];`,
    [7, 6, 8],
    modern,
  ),
  js(
    'call sites keep this and the order of evaluation',
    `const log = []; globalThis.host = { get api() { log.push('api'); return { get run() { log.push('run'); return function (x) { log.push(this !== undefined && 'run' in this, x); }; } }; } };
     globalThis.bare = function () { 'use strict'; return this; };
     function go() { host.api.run(log.push('argument')); return bare(); }
     exports.result = [go(), log];`,
    [undefined, ['api', 'run', 'argument', true, 3]],
  ),
  js(
    'optional chains',
    `globalThis.nothing = undefined; globalThis.some = { deep: { self() { return this === some.deep; } } }; let count = 0;
     function go() { return [nothing?.a.b(count++), nothing?.(count++), some.missing?.(count++), some?.deep.self(), some.deep?.self?.(), (some?.deep).self(), count]; }
     exports.result = go();`,
    [undefined, undefined, undefined, true, true, true, 0],
  ),
  js(
    'direct and indirect eval',
    `const top = 1; function go(local) { return [eval('local + top'), (0, eval)('typeof local')]; }
     let thrown; try { eval('top = 2'); } catch (error) { thrown = error.name; }
     exports.result = [go(1), thrown];`,
    [[2, 'undefined'], 'TypeError'],
    modern,
  ),
  js(
    'with blocks see no new names',
    `const asked = []; const scope = new Proxy({}, { has: (_, key) => (asked.push(key), false) }); function guarded() {}
     with (scope) { (function inner() { return parseInt('1'); })(); }
     exports.result = asked;`,
    ['parseInt'],
    modern,
  ),
  js(
    'assigning to a const still throws',
    `const fixed = 1; function change() { fixed = 2; }
     try { change(); } catch (error) { exports.result = error.name; }`,
    'TypeError',
    modern,
  ),
  js(
    'an async function rejects where its parameters throw',
    `const f = async ({ x }) => x; async function g(a = missing()) {}
     exports.result = Promise.all([f(), g()].map((promise) => promise.catch((error) => error.name)));`,
    ['TypeError', 'ReferenceError'],
    modern,
  ),
  js(
    'calling a global that is no function names it',
    `globalThis.absent = undefined; function call() { absent(); } function make() { new absent(); }
     exports.result = [call, make].map((f) => { try { f(); } catch (error) { return error.message; } });`,
    ['absent is not a function', 'absent is not a constructor'],
  ),
  ts(
    'overloads, abstract members, enums, namespaces and declarations',
    `const NAME = 'n'; enum Kind { A = NAME } declare function ambient(): void; declare const other: number;
     function twice(v: string): string; function twice(v: number): number; function twice(this: void, v: any) { return v + v; }
     abstract class Shape<T extends { a?: 1 }> implements Object { abstract area(): number; declare tag: T; twice(): number; twice(n?: number) { return this.area() * 2; } }
     class Square extends Shape<{}> { area() { return 4; } }
     namespace Geo.Flat { export function unit() { return 1; } export const two = <T,>(x?: T,) => unit() * 2; }
     const cast = (({ a }: { a?: number } = {}, b?) => (Math as any).abs!(a ?? -5)) satisfies Function;
     exports.result = [twice(2), new Square().twice(), Geo.Flat.two(), cast(), Kind];`,
    [4, 8, 2, 5, { A: 'n' }],
  ),
  js(
    'JSX in a .js file',
    `const React = { createElement: (type, props, ...children) => (typeof type === 'function' ? type(props) : [type, ...children]) };
     const Label = ({ text }) => <b>it's {String(text)}</b>;
     exports.result = <Label text="on" />;`,
    ['b', "it's ", 'on'],
  ),
  ts(
    'legacy decorators',
    `const loud = (_: any, __: string, d: any) => { const real = d.value; d.value = function (...a: any[]) { return real.apply(this, a) + '!'; }; };
     const tagged = (K: any) => class extends K { tag = 1; };
     @tagged class Greeter { static made = 0; @loud hi(name: string) { return 'hi ' + name; } }
     exports.result = [new Greeter().hi('you'), (new Greeter() as any).tag];`,
    ['hi you!', 1],
    { decorators: 'legacy' },
  ),
  ts(
    'standard decorators',
    `const loud = (real: any) => function (this: any, ...a: any[]) { return real.apply(this, a) + '!'; };
     const seen: string[] = []; const note = (_: any, context: any) => { seen.push(context.name); };
     @note class Greeter { constructor(public who = 'you') {} @loud hi() { return 'hi ' + this.who; } n = 1; }
     export const result = [new Greeter().hi(), new Greeter().n, seen];`,
    ['hi you!', 1, ['Greeter']],
    { decorators: 'standard', modern: true },
  ),
  ts(
    'a standard decorator that swaps the class',
    `let made = 0; const swap = (K: any) => class extends K { id = ++made; m() { return super.m() + 1; } };
     @swap export class K { constructor() {} m() { return 1; } }
     export const result = [new K().m(), made];`,
    [2, 1],
    { decorators: 'standard', modern: true },
  ),
  js(
    'a BOM, CRLF and wide characters',
    `\ufeffconst s = 'żółw 🐢';\r\nconst f = (é) => é + s;\r\nexports.result = f('→');\r\n// end`,
    '→żółw 🐢',
  ),
];
