import { build } from 'esbuild';
import indirections from 'indirections/esbuild';

const plugins = [indirections({ enabled: true })];
await build({
  entryPoints: ['src/page.js'],
  outdir: 'public',
  bundle: true,
  splitting: true,
  format: 'esm',
  minify: true,
  plugins,
});
