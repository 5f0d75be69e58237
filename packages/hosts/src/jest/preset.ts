import { shippedFile } from '@indirections/runtime/for-node';
import { IGNORED_BY_JEST, ignoringLess } from './layers';

const preset: Record<string, unknown> = {
  transform: { '\\.[cm]?[jt]sx?$': shippedFile('jest.cjs') },
  transformIgnorePatterns: ignoringLess(IGNORED_BY_JEST, {}),
  runtime: shippedFile('jest-runtime.cjs'),
  setupFilesAfterEnv: [shippedFile('jest-setup.cjs')],
};

export default preset;
