// Projects that use Vitest, as their users have them before `init`.
import { findChromium } from '../support/chromium.cjs';
import { OUTSIDE_IN_VITESTS_BROWSER } from './outside.mjs';
import { npmWorkspace, pnpmWorkspace } from './jest.mjs';

const vitest = (major, vite) => [
  `vitest@${major}`,
  `@vitest/coverage-istanbul@${major}`,
  `vite@${vite}`,
];

const componentTest = (file, render) => `import { replace, replaceValue } from 'indirections';
  import { expect, test } from 'vitest';
  import { show } from './show';
  test('a function of the instance', async () => { replace('src/${file}:rate', () => 5); expect(await show()).toContain('${render(51)}'); });
  test('a function of the module', async () => { replace('src/${file}:fee', () => 2); expect(await show()).toContain('${render(22)}'); });
  test('a constant', async () => { replaceValue('src/${file}:FEE', 3); expect(await show()).toContain('${render(23)}'); });
  test('a built-in', async () => { replace(Math, 'abs', () => 0); expect(await show()).toContain('${render(1)}'); });`;

const SHOWS = `import { expect, test } from 'vitest'; import { show } from './show';
  test('renders', async () => expect(await show()).toContain('<b>21</b>'));`;

export const VITEST_STACKS = [
  { name: 'Vitest 3, with no config', packages: vitest('3.2', 6) },
  {
    name: 'Vitest 4, with a config that is a function',
    packages: vitest(4, 7),
    files: {
      'vite.config.ts': `/// <reference types="vitest/config" />
        import { defineConfig } from 'vite';
        export default defineConfig(({ mode }) => { return { define: { __MODE__: JSON.stringify(mode) } }; });`,
      'src/pages/a.ts': 'export default 1;',
      'src/site.ts':
        "export const site = () => [__MODE__.toUpperCase(), Object.keys(import.meta.glob('./pages/*.ts'))];",
      'src/site.test.ts': `import { expect, test } from 'vitest'; import { site } from './site';
        test("Vite's own calls", () => expect(site()).toEqual(['TEST', ['./pages/a.ts']]));`,
    },
  },
  {
    name: 'Vitest 5, with a merged config',
    isRepeat: true,
    node: 24,
    packages: vitest(5, 8),
    files: {
      'vite.config.js': 'export default { plugins: [] };',
      'vitest.config.js': `import { fileURLToPath } from 'node:url';
        import { defineConfig, mergeConfig } from 'vitest/config'; import base from './vite.config.js';
        export default mergeConfig(base, defineConfig({ test: { root: fileURLToPath(new URL('./', import.meta.url)) } }));`,
    },
  },
  {
    name: "Vitest 5's projects, which extend their config unless they say otherwise",
    node: 24,
    packages: vitest(5, 8),
    files: {
      'vitest.config.js':
        "export default { test: { projects: [{ test: { name: 'one' } }, { extends: false, test: { name: 'two' } }] } };",
    },
    runs: 2,
  },
  {
    name: 'Vue',
    packages: [...vitest(4, 6), 'vue@3', '@vitejs/plugin-vue@5'],
    files: {
      'vite.config.ts':
        "import vue from '@vitejs/plugin-vue';\nexport default { plugins: [vue()] };",
      'src/Price.vue': `<!-- <script>not code</script> -->
<script lang="ts">
const FEE = 1
export function fee(): number { return FEE }
</script>
<script setup lang="ts" generic="T extends Array<number>">
import { computed } from 'vue'
const props = withDefaults(defineProps<{ net: number; tags?: string[] }>(), { tags: () => [] })
function rate(): number { return 2 }
const total = computed(() => Math.abs(props.net) * rate() + fee())
</script>
<template><b>{{ total }}</b></template>`,
      'src/show.ts': `import { h } from 'vue'; import { renderToString } from 'vue/server-renderer'; import Price from './Price.vue';
        export const show = () => renderToString(h(Price, { net: 10 }));`,
      'src/Price.test.ts': SHOWS,
    },
    later: { 'src/component.test.ts': componentTest('Price.vue', (n) => `<b>${n}</b>`) },
    listed: 'src/Price.vue:rate',
  },
  {
    name: 'Svelte',
    packages: [...vitest(4, 7), 'svelte@5', '@sveltejs/vite-plugin-svelte@6'],
    files: {
      'vite.config.js':
        "import { svelte } from '@sveltejs/vite-plugin-svelte';\nexport default { plugins: [svelte()] };",
      'src/basket.svelte.ts': `export const shared = $state({ count: 0 });
        export class Basket { constructor() {} net = $state(10); twice = $derived(this.net * 2); clear() { this.net = 0; } }`,
      'src/Price.svelte': `<script module lang="ts">
  const FEE = 1;
  export function fee(): number { return FEE; }
</script>
<script lang="ts">
  import { Basket } from './basket.svelte';
  let { basket = new Basket() } = $props();
  const rate = (): number => 2;
  const total = $derived(Math.abs(basket.net) * rate() + fee());
</script>
<b>{total}</b>`,
      'src/show.ts': `import { render } from 'svelte/server'; import Price from './Price.svelte';
        export const show = async () => render(Price).body;`,
      'src/Price.test.ts': SHOWS,
    },
    later: {
      'src/component.test.ts': componentTest('Price.svelte', (n) => `<b>${n}</b>`),
      'src/runes.test.ts': `import { replace } from 'indirections'; import { expect, test } from 'vitest'; import { Basket } from './basket.svelte';
        test('a method beside runes', () => {
          const basket = new Basket(); replace('src/basket.svelte.ts:Basket.clear', () => {}); basket.clear();
          expect(basket.twice).toBe(20);
        });`,
    },
  },
  {
    name: "Vitest's projects in an npm workspace, written in place",
    isRepeat: true,
    ...npmWorkspace,
    packages: vitest(4, 6),
    files: {
      'vitest.config.ts': `export default { test: { projects: [
        { extends: true, test: { name: 'till', root: 'packages/till' } },
        { test: { name: 'again', include: ['packages/till/src/*.test.ts'] } },
      ] } };`,
    },
    runs: 2,
  },
  {
    name: "Vitest's projects in a pnpm workspace, some without a config",
    ...pnpmWorkspace,
    packages: vitest('3.2', 6),
    files: {
      'vitest.config.ts': "export default { test: { projects: ['packages/*'] } };",
      'packages/shop/vitest.config.ts': 'export default {};',
    },
  },
  {
    name: "Vitest's browser mode",
    packages: [...vitest(4, 7), '@vitest/browser-playwright@4', 'playwright@1'],
    isBrowser: true,
    later: OUTSIDE_IN_VITESTS_BROWSER,
    files: {
      'vitest.config.js': `import { playwright } from '@vitest/browser-playwright';
        const provider = playwright({ launchOptions: { executablePath: ${JSON.stringify(findChromium())} } });
        export default { test: { browser: { enabled: true, headless: true, screenshotFailures: false, provider, instances: [{ browser: 'chromium' }] } } };`,
    },
  },
].map((stack) => ({
  script: 'vitest run',
  runner: 'vitest',
  ...stack,
  manifest: { type: 'module', ...stack.manifest },
}));
