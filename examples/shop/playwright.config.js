const { PORT = '4173', CHROMIUM } = process.env;
const baseURL = `http://127.0.0.1:${PORT}`;

export default {
  testDir: 'e2e',
  fullyParallel: true,
  use: { baseURL, launchOptions: { executablePath: CHROMIUM } },
  webServer: {
    command: 'node --import indirections/server src/server.js',
    url: baseURL,
    env: { PORT },
  },
};
