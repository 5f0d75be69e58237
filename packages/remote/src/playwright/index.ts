// Playwright's `test`, with the fixtures `inPage` and `inServer`.
import { IS_SWITCHED_OFF } from '@indirections/runtime/for-all';
import { dirname } from '@indirections/runtime/for-node';
import {
  test as base,
  type PlaywrightTestArgs,
  type PlaywrightTestOptions,
  type TestType,
} from '@playwright/test';
import type { PlaywrightWorkerArgs, PlaywrightWorkerOptions } from '@playwright/test';
import { projectAround } from '../channel';
import { provide } from './fixture';
import { startMarking, watchBrowser, watchContext, watchRequests } from './marking';
import { urlsOfApp } from './origins';
import { Pages } from './pages';
import { Servers } from './servers';
import type { Fixtures } from './types';

export { expect } from '@playwright/test';

/** They get every browser, context and request ready to carry a test's token. */
const WATCHERS: Parameters<typeof base.extend<object>>[0] = {
  browser: [
    async ({ browser }, use) => {
      await watchBrowser(browser);
      await use(browser);
      await watchBrowser(undefined);
    },
    { scope: 'worker', box: true },
  ],
  context: async ({ context }, use) => {
    await watchContext(context);
    await use(context);
  },
  request: async ({ request }, use) => {
    watchRequests(request);
    await use(request);
  },
};

export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & Fixtures,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions
> = base.extend<object>(IS_SWITCHED_OFF ? {} : WATCHERS).extend<Fixtures>({
  appOrigins: [[], { option: true }],
  inPage: ({ context, baseURL, appOrigins }, use, info) =>
    provide(new Pages(context, urlsOfApp(baseURL, appOrigins, info)), use, info),
  inServer: ({ baseURL, appOrigins }, use, info) => {
    const app = urlsOfApp(baseURL, appOrigins, info);
    const project = projectAround(dirname(info.config.configFile ?? info.file));
    return provide(
      new Servers(project, info.config.workers === 1, (token) =>
        startMarking({ token, app, baseURL }),
      ),
      use,
      info,
    );
  },
});
