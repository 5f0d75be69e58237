// Throwaway projects outside the checkout.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { stripVTControlCharacters } = require('node:util');

const checkout = path.resolve(__dirname, '../..');
const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'indirections-')));
const removeAll = () =>
  process.env.KEEP_PROJECTS || fs.rmSync(parent, { recursive: true, force: true });
if (typeof afterAll === 'function') afterAll(removeAll);
else process.on('exit', removeAll);

/** Nothing of the runner that runs these tests may pass for the project's own. */
const cleanEnv = () =>
  Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|JEST_|npm_(?!config_))/.test(name)),
  );

class Project {
  constructor(files = {}, name = 'project') {
    this.root = path.join(fs.mkdtempSync(path.join(parent, 'p')), name);
    this.write({ 'package.json': { private: true }, ...files });
  }

  path(file) {
    return path.join(this.root, file);
  }

  write(files) {
    for (const [file, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(file)), { recursive: true });
      const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
      fs.writeFileSync(this.path(file), isRaw ? content : JSON.stringify(content, null, 2));
    }
    return this;
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  /** Copies a folder of the checkout. */
  copy(from, to = '.') {
    fs.cpSync(path.join(checkout, from), this.path(to), { recursive: true });
    return this;
  }

  /** As an install, without the network: the build is copied, and all else is linked. */
  link() {
    const linkAll = (folder) => {
      for (const name of fs.readdirSync(path.join(checkout, folder))) {
        const entry = `${folder}/${name}`;
        if (name.startsWith('.') && name !== '.bin') continue;
        if (!fs.existsSync(this.path(entry)))
          fs.symlinkSync(path.join(checkout, entry), this.path(entry), 'junction');
        else if (name.startsWith('@')) linkAll(entry);
      }
    };
    this.copy('dist', 'node_modules/indirections/dist').copy(
      'package.json',
      'node_modules/indirections/package.json',
    );
    linkAll('node_modules');
    return this;
  }

  /** Installs from the registry. */
  install(...packages) {
    this.mustRun('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
    return this;
  }

  run(command, args, { env, cwd = '.', timeout } = {}) {
    const done = spawnSync(command, args, {
      cwd: this.path(cwd),
      env: { ...cleanEnv(), NO_COLOR: '1', ...env },
      encoding: 'utf8',
      timeout,
      maxBuffer: 1 << 28,
    });
    if (done.error) throw done.error;
    const output = stripVTControlCharacters(done.stdout + done.stderr);
    return { status: done.status, stdout: done.stdout, stderr: done.stderr, output };
  }

  mustRun(command, args, options) {
    const done = this.run(command, args, options);
    // A cached list of one package's versions may lack the version that a newer package asks for.
    if (done.status !== 0 && args.includes('--prefer-offline')) {
      const env = {
        ...options?.env,
        npm_config_prefer_offline: 'false',
        npm_config_prefer_online: 'true',
      };
      const fresh = args.filter((word) => word !== '--prefer-offline');
      return this.mustRun(command, fresh, { ...options, env });
    }
    if (done.status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${done.output}`);
    return done;
  }

  node(args, options = {}) {
    return this.run(options.node ?? process.execPath, args, options);
  }

  jest(args = [], options = {}) {
    const cache = `--cacheDirectory=${this.path('node_modules/.jest-cache')}`;
    return this.node(
      [...(options.flags ?? []), this.path('node_modules/jest/bin/jest.js'), cache, ...args],
      options,
    );
  }

  vitest(args = [], options = {}) {
    return this.node(['node_modules/vitest/vitest.mjs', 'run', ...args], options);
  }

  cli(...args) {
    return this.node([path.join(checkout, 'dist/cli.mjs'), ...args]);
  }
}

/** The two one-line set-ups for Jest, as the files that hold them. */
const JEST_SET_UPS = {
  swc: (jest = {}) => ({ 'jest.config.json': { preset: 'indirections', ...jest } }),
  babel: (jest = {}, options = {}) => ({
    'jest.config.json': { setupFilesAfterEnv: ['indirections/jest-setup'], ...jest },
    'babel.config.json': {
      plugins: [['indirections/babel', options]],
      presets: [
        ['@babel/preset-env', { targets: { node: 'current' } }],
        ['@babel/preset-react', { runtime: 'automatic' }],
        '@babel/preset-typescript',
      ],
    },
  }),
};

module.exports = { checkout, JEST_SET_UPS, Project };
