// Other versions of Node than the one that runs the tests.
import { spawnSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { Project } from './project.cjs';

const hasMicromamba = spawnSync('micromamba', ['--version']).status === 0;
const installed = new Map();

function fromCondaForge(project, version) {
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  const prefix = ['--prefix', project.path('conda')];
  project.mustRun('micromamba', ['create', '--yes', ...prefix, ...channel, `nodejs=${version}`]);
  // Its own folder has an npm too, which must not come first on a path.
  symlinkSync(project.path('conda/bin/node'), project.path('node'));
  return project.path('node');
}

function fromNpm(project, version) {
  const name = `node-linux-${process.arch}@${version}`;
  console.log(`# There is no micromamba on the path, so Node comes from ${name}, a third party's.`);
  return project.install(`other-node@npm:${name}`).path('node_modules/other-node/bin/node');
}

/** The path of its binary, in a folder with no other program. */
export function otherNode(version) {
  const install = hasMicromamba ? fromCondaForge : fromNpm;
  if (!installed.has(version)) installed.set(version, install(new Project(), version));
  return installed.get(version);
}

/** By version, the binary of each Node that one of `rows` asks for. */
export const installNodes = (rows) =>
  Object.fromEntries(rows.flatMap(({ node }) => (node ? [[node, otherNode(node)]] : [])));
