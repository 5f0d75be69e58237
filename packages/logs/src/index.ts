import { prepareSources } from './sources';

export { captureLogs } from './capture';
export { fakeLogger, nullLogger } from './fake-logger';
export type { LogPattern } from './patterns';
export type { LogRecord } from './record';

prepareSources();
