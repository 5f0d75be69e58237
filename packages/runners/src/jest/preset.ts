import { includedPackages, resolveSettings, shippedFile } from '@indirections/core';
import { escapeRegExp } from '@indirections/runtime/selectors';

const toPattern = (name: string): string => name.split('*').map(escapeRegExp).join('[^/]*');

/** Jest must hand the transform the packages that the config file opts in. */
function ignoredPackages(): string {
  const included = includedPackages(resolveSettings({}, {})).map(toPattern);
  return included.length > 0
    ? `^(?!.*/node_modules/(?:${included.join('|')})/).*/node_modules/`
    : '/node_modules/';
}

const preset: Record<string, unknown> = {
  transform: { '\\.[cm]?[jt]sx?$': shippedFile('jest.cjs') },
  transformIgnorePatterns: [ignoredPackages(), '\\.pnp\\.[^\\/]+$'],
  setupFilesAfterEnv: [shippedFile('jest-setup.cjs')],
};

export default preset;
