// Projects that use Jest, as their users have them before `init`.
const JEST = ['jest@30', '@types/jest@30', '@types/node@20'];
const TS_JEST = [...JEST, 'ts-jest@29', 'typescript@5'];
const SWC_JEST = [...JEST, '@swc/core@1', '@swc/jest@0.2'];

const tsconfig = (more) => ({
  compilerOptions: {
    module: 'commonjs',
    target: 'es2022',
    strict: true,
    skipLibCheck: true,
    ...more,
  },
});
const DECORATORS = { experimentalDecorators: true, emitDecoratorMetadata: true };

const TYPED = {
  'src/ambient.d.ts': 'declare const enum Level { Low, High }',
  'src/level.ts': `import 'reflect-metadata';
    const Column = (): PropertyDecorator => () => {};
    export const KEY = Symbol('key');
    export class Row { @Column() made!: Date; [KEY]() { return Level.High; } }`,
  'src/uses.ts': `import { Cart } from './shop';\nexport const total = () => new Cart(1).total();`,
  'src/level.test.ts': `import { KEY, Row } from './level';
    test('an ambient const enum, and metadata', () => {
      expect([new Row()[KEY](), Reflect.getMetadata('design:type', Row.prototype, 'made')]).toEqual([1, Date]);
    });`,
  'src/uses.test.ts': `import { total } from './uses';
    jest.mock('./shop', () => ({ Cart: class { total = () => 9; } }));
    test('jest.mock is hoisted', () => expect(total()).toBe(9));`,
};

/** A mistyped source file, and a test whose only fault shows in a type that a source file exports. */
const MISTYPED = {
  files: {
    'src/wrong.ts':
      'export const half = (n: number) => n / 2;\n\nexport const text: string = half(1);',
    'src/wrong.test.ts': "import './wrong';\ntest('a', () => {});",
    'src/misuse.test.ts': "import { stamp } from './shop';\nstamp(1);\ntest('a', () => {});",
  },
  printed: [/src\/wrong\.ts:3:14 - error TS2322/, /src\/misuse\.test\.ts:2:7 - error TS2554/],
  errors: 2,
};

const ESM_JEST = 'NODE_OPTIONS=--experimental-vm-modules jest';

const sibling = (dependency) => ({
  'packages/till/package.json': {
    name: '@acme/till',
    version: '1.0.0',
    dependencies: { '@acme/shop': dependency },
  },
  'packages/shop/package.json': { name: '@acme/shop', version: '1.0.0', main: 'src/shop.ts' },
});

export const MONOREPO = {
  source: 'packages/shop/src',
  tests: 'packages/till/src',
  shop: '@acme/shop',
};

export const npmWorkspace = {
  ...MONOREPO,
  manifest: { workspaces: ['packages/*'] },
  workspace: sibling('*'),
};

export const pnpmWorkspace = {
  ...MONOREPO,
  manager: 'pnpm',
  workspace: { ...sibling('workspace:*'), 'pnpm-workspace.yaml': 'packages:\n  - packages/*\n' },
};

export const JEST_STACKS = [
  {
    name: 'ts-jest as a preset',
    packages: [...TS_JEST, 'reflect-metadata@0.2'],
    files: {
      ...TYPED,
      'tsconfig.json': tsconfig(DECORATORS),
      'jest.config.js':
        "/** @type {import('jest').Config} */\nmodule.exports = { preset: 'ts-jest' };\n",
    },
    mistyped: MISTYPED,
  },
  {
    name: 'ts-jest as a transform, with isolatedModules, for ES2016, on Jest 29',
    packages: [
      'jest@29',
      '@types/jest@29',
      '@types/node@20',
      'ts-jest@29',
      'ts-node@10',
      'typescript@5',
    ],
    files: {
      'tsconfig.json': tsconfig({ isolatedModules: true, target: 'es2016' }),
      'jest.config.ts': `import type { Config } from 'jest';
        const config: Config = { transform: { '^.+\\\\.tsx?$': ['ts-jest', {}] } };
        export default config;`,
    },
  },
  {
    name: 'ts-jest for ES modules',
    isRepeat: true,
    packages: TS_JEST,
    script: ESM_JEST,
    manifest: { type: 'module' },
    files: {
      'tsconfig.json': tsconfig({ module: 'esnext', moduleResolution: 'bundler' }),
      'jest.config.js': "export default async () => ({ preset: 'ts-jest/presets/default-esm' });\n",
    },
  },
  {
    name: 'NestJS',
    packages: [
      ...TS_JEST,
      '@nestjs/common@11',
      '@nestjs/core@11',
      '@nestjs/testing@11',
      'reflect-metadata@0.2',
      'rxjs@7',
    ],
    script: 'jest --config ./test/jest-e2e.json && jest',
    manifest: { jest: { rootDir: 'src', transform: { '^.+\\.(t|j)s$': 'ts-jest' } } },
    files: {
      'tsconfig.json': tsconfig({ ...DECORATORS, target: 'es2021' }),
      'test/jest-e2e.json': {
        rootDir: '.',
        testRegex: '.e2e-spec.ts$',
        transform: { '^.+\\.(t|j)s$': 'ts-jest' },
      },
      'src/app.ts': `import { Injectable } from '@nestjs/common';
        @Injectable() export class Fees { flat(): number { return 1; } }
        @Injectable() export class Prices { constructor(private readonly fees: Fees) {} total() { return this.fees.flat(); } }`,
      'test/app.e2e-spec.ts': `import { Test } from '@nestjs/testing'; import { Fees, Prices } from '../src/app';
        test('injects by type', async () => {
          const module = await Test.createTestingModule({ providers: [Fees, Prices] }).compile();
          expect(module.get(Prices).total()).toBe(1);
        });`,
    },
    later: {
      'test/ids.e2e-spec.ts': `import { replace } from 'indirections'; import { Fees } from '../src/app';
        test('the same id as in the other config', () => {
          replace('src/app.ts:Fees.flat', () => 2);
          expect(new Fees().flat()).toBe(2);
        });`,
    },
  },
  {
    name: 'next/jest',
    packages: [
      ...JEST,
      'jest-environment-jsdom@30',
      'next@15',
      'react@19',
      'react-dom@19',
      'typescript@5',
    ],
    files: {
      'tsconfig.json': {
        compilerOptions: { jsx: 'preserve', baseUrl: '.', paths: { '@/*': ['./*'] } },
      },
      'jest.config.mjs': `import nextJest from 'next/jest.js';\nexport default nextJest({ dir: './' })({ testEnvironment: 'jsdom' });`,
      'app/page.module.css': '.price { color: red; }',
      'app/page.tsx': `'use client';
        import dynamic from 'next/dynamic'; import Link from 'next/link';
        import { Cart } from '@/src/shop'; import styles from './page.module.css';
        export const Later = dynamic(() => import('./page'));
        export default function Page() { return <Link href="/" className={styles.price}>{new Cart(2).total()}</Link>; }`,
      'app/page.test.tsx': `import Page, { Later } from '@/app/page';
        test('aliases, CSS modules and next/dynamic', () => {
          expect([Page().props.className, Page().props.children, typeof Later.render]).toEqual(['price', 5, 'function']);
        });`,
    },
  },
  {
    name: '@swc/jest with options of its own',
    isRepeat: true,
    packages: SWC_JEST,
    files: {
      'jest.config.cjs': `const jsc = { parser: { syntax: 'typescript' }, target: 'es2017',
          transform: { optimizer: { globals: { vars: { __EDITION__: '"gold"' } } } } };
        module.exports = { transform: { '\\\\.ts$': ['@swc/jest', { jsc }] } };`,
      'src/edition.ts': 'export const edition = () => __EDITION__.toUpperCase();',
      'src/edition.test.ts': `import { edition } from './edition';\ntest('its options', () => expect(edition()).toBe('GOLD'));`,
    },
  },
  {
    name: 'jest-preset-angular',
    packages: [
      ...[
        ...JEST,
        'jest-preset-angular@15',
        'jest-environment-jsdom@30',
        'jsdom@26',
        'rxjs@7',
        'typescript@5.9',
        'zone.js@0.15',
      ],
      ...[
        'common',
        'compiler',
        'compiler-cli',
        'core',
        'platform-browser',
        'platform-browser-dynamic',
      ].map((name) => `@angular/${name}@20`),
    ],
    manifest: {
      jest: { preset: 'jest-preset-angular', setupFilesAfterEnv: ['<rootDir>/setup-jest.ts'] },
    },
    files: {
      'setup-jest.ts': `import { setupZoneTestEnv } from 'jest-preset-angular/setup-env/zone';\nsetupZoneTestEnv();`,
      'tsconfig.spec.json': tsconfig({
        experimentalDecorators: true,
        esModuleInterop: true,
        module: 'preserve',
        moduleResolution: 'bundler',
      }),
      'src/price.html': '<b>{{ total() }}</b>',
      'src/price.ts': `import { Component, inject, Injectable, input } from '@angular/core';
        @Injectable({ providedIn: 'root' }) export class Rates { rate(): number { return 2; } }
        @Component({ selector: 'app-price', templateUrl: './price.html' })
        export class Price {
          net = input(0);
          private same = inject(Rates);
          constructor(private rates: Rates) {}
          total() { return this.net() * this.rates.rate() + this.same.rate(); }
        }`,
      'src/show.ts': `import { TestBed } from '@angular/core/testing'; import { Price } from './price';
        export function show(): string {
          const fixture = TestBed.createComponent(Price);
          fixture.componentRef.setInput('net', 10);
          fixture.detectChanges();
          return fixture.nativeElement.textContent;
        }`,
      'src/price.test.ts': `import { show } from './show';\ntest('signal inputs and injection', () => expect(show()).toBe('22'));`,
    },
    later: {
      'src/rates.test.ts': `import { replace } from 'indirections'; import { show } from './show';
        test('a service', () => { replace('src/price.ts:Rates.rate', () => 3); expect(show()).toBe('33'); });`,
    },
  },
  {
    name: 'Babel, with plugins that read calls, Flow and Awilix',
    packages: [
      ...[
        ...JEST,
        '@babel/core@7',
        '@babel/preset-env@7',
        '@babel/preset-flow@7',
        '@babel/preset-typescript@7',
        'awilix@12',
      ],
      ...['babel-plugin-formatjs@10', '@formatjs/intl@3', 'babel-plugin-lodash@3', 'lodash@4'],
      ...['babel-plugin-styled-components@2', 'styled-components@6', 'react@19', 'react-dom@19'],
    ],
    files: {
      'babel.config.json': {
        presets: [
          ['@babel/preset-env', { targets: { node: 'current' } }],
          '@babel/preset-typescript',
        ],
        plugins: ['formatjs', 'lodash', ['styled-components', { fileName: false }]],
        overrides: [{ test: ['./src/parts.js'], presets: ['@babel/preset-flow'] }],
      },
      'src/parts.js': `// @flow
        import { defineMessage } from '@formatjs/intl'; import _ from 'lodash'; import styled from 'styled-components';
        const HELLO = 'Hello';
        export const greeting = () => defineMessage({ defaultMessage: HELLO });
        export const sum = (list: ?Array<number>): number => _.sum(list);
        export const Title = styled.h1({ color: 'red' });
        class Repo { constructor(table) { this.table = table; } }
        export class Users extends Repo {}
        export const makeReport = (users, title = 'none') => [users.table, title];`,
      'src/parts.test.js': `import { asClass, asFunction, asValue, createContainer } from 'awilix';
        import { greeting, makeReport, sum, Title, Users } from './parts';
        test('plugins', () => expect([typeof greeting().id, sum([1, 2]), Title.displayName]).toEqual(['string', 3, 'Title']));
        test('an injector', () => {
          const parts = { table: asValue('t'), users: asClass(Users), report: asFunction(makeReport) };
          expect(createContainer({ injectionMode: 'CLASSIC' }).register(parts).resolve('report')).toEqual(['t', 'none']);
        });`,
    },
    listed: 'src/parts.js:sum',
  },
  {
    name: "Jest's projects in an npm workspace, written in place",
    isRepeat: true,
    ...npmWorkspace,
    packages: SWC_JEST,
    files: {
      'jest.config.js': `const project = (name) => ({ displayName: name, rootDir: \`<rootDir>/packages/\${name}\`, transform: { '\\\\.ts$': '@swc/jest' } });
        module.exports = { projects: ['shop', 'till'].map(project) };`,
    },
  },
  {
    name: "Jest's projects in a pnpm workspace, each with a config",
    ...pnpmWorkspace,
    packages: [...JEST, '@babel/core@7', '@babel/preset-env@7', '@babel/preset-typescript@7'],
    files: {
      'jest.config.js': "module.exports = { projects: ['<rootDir>/packages/till'] };",
      'babel.config.json': {
        presets: [
          ['@babel/preset-env', { targets: { node: 'current' } }],
          '@babel/preset-typescript',
        ],
      },
      'packages/till/jest.config.json': {
        transform: { '\\.ts$': ['babel-jest', { rootMode: 'upward' }] },
      },
    },
  },
  {
    name: "React Native's preset",
    isRepeat: true,
    packages: [
      'jest@29',
      'react@19.1',
      'react-native@0.81',
      '@react-native/babel-preset@0.81',
      '@babel/core@7',
      '@babel/runtime@7',
      '@babel/plugin-transform-private-methods@7',
    ],
    files: {
      'jest.config.js': "module.exports = { preset: 'react-native' };",
      'babel.config.js': "module.exports = { presets: ['module:@react-native/babel-preset'] };",
      'src/Badge.tsx': `import { Platform, Text } from 'react-native';
        const label = (): string => Platform.OS;
        export const Badge = () => <Text>{label()}</Text>;`,
    },
    later: {
      'src/Badge.test.tsx': `import { replace } from 'indirections'; import { Badge } from './Badge';
        test('a component', () => { replace('src/Badge.tsx:label', () => 'tv'); expect(Badge().props.children).toBe('tv'); });`,
    },
  },
  {
    name: "Yarn's Plug'n'Play",
    manager: 'yarn',
    packages: SWC_JEST,
    files: {
      'jest.config.js':
        "module.exports = { transform: { '\\\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] } };",
    },
  },
].map((stack) => ({ script: 'jest', runner: 'jest', ...stack }));
