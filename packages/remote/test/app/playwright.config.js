const baseURL = `http://127.0.0.1:${process.env.PORT}`;

export default {
  testDir: 'e2e',
  fullyParallel: true,
  workers: 2,
  expect: { timeout: 10_000 },
  use: { baseURL, launchOptions: { executablePath: process.env.CHROMIUM } },
  webServer: { command: 'node --import indirections/server src/server.js', url: baseURL },
};
