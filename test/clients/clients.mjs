// Each client, made for a server at 127.0.0.1:`port`, and one use of it. A fence's message calls that use by `way`, or else by `shown`.
export const PACKAGES = [
  'stripe@18',
  'openai@5',
  '@anthropic-ai/sdk@0',
  'twilio@5',
  '@aws-sdk/client-s3@3',
  '@octokit/rest@20',
  '@slack/web-api@7',
  '@elastic/elasticsearch@8',
  '@supabase/supabase-js@2.50',
  'pg@8',
  'knex@3',
  'ioredis@5',
  'mongodb@6',
];

export const CLIENTS = {
  Stripe: {
    make: "new (require('stripe'))('sk_test_x', { host, port, protocol: 'http', maxNetworkRetries: 0 })",
    way: 'checkout.sessions.list',
  },
  OpenAI: {
    make: "new (require('openai').OpenAI)({ apiKey: 'x', baseURL: url, maxRetries: 0 })",
    way: 'chat.completions.create',
    args: "{ model: 'm', messages: [] }",
  },
  Anthropic: {
    make: "new (require('@anthropic-ai/sdk').Anthropic)({ apiKey: 'x', baseURL: url, maxRetries: 0 })",
    way: 'messages.create',
    args: "{ model: 'm', max_tokens: 1, messages: [] }",
  },
  Twilio: {
    make: "require('twilio')('AC1', 'x', { httpClient: { request: () => fetch(url) } })",
    way: 'messages.create',
    shown: 'api.v2010.account.messages.create',
    args: "{ to: '1', from: '2', body: 'hi' }",
  },
  S3: {
    make: "new (require('@aws-sdk/client-s3').S3)({ endpoint: url, region: 'x', maxAttempts: 1, defaultsMode: 'legacy', credentials: { accessKeyId: 'x', secretAccessKey: 'x' } })",
    way: 'listBuckets',
    args: '{}',
  },
  Octokit: {
    make: "new (require('@octokit/rest').Octokit)({ baseUrl: url })",
    way: 'rest.repos.get',
    shown: 'repos.get',
    args: "{ owner: 'a', repo: 'b' }",
  },
  Slack: {
    make: "new (require('@slack/web-api').WebClient)('x', { slackApiUrl: url, retryConfig: { retries: 0 } })",
    way: 'chat.postMessage',
    args: "{ channel: 'a', text: 'hi' }",
  },
  Elasticsearch: {
    make: "new (require('@elastic/elasticsearch').Client)({ node: url, maxRetries: 0 })",
    way: 'indices.create',
    args: "{ index: 'a' }",
  },
  Supabase: {
    make: "require('@supabase/supabase-js').createClient(url, 'x', { auth: { autoRefreshToken: false } })",
    way: 'functions.invoke',
    args: "'a'",
  },
  pg: { make: "new (require('pg').Pool)({ host, port })", way: 'query', args: "'select 1'" },
  Knex: {
    make: "require('knex')({ client: 'pg', connection: { host, port } })",
    way: 'schema.hasTable',
    args: "'a'",
  },
  ioredis: {
    make: "new (require('ioredis'))({ host, port, lazyConnect: true, retryStrategy: null })",
    way: 'get',
    args: "'a'",
  },
  MongoDB: {
    make: "new (require('mongodb').MongoClient)(`mongodb://${host}:${port}`, { serverSelectionTimeoutMS: 200 }).db('a').collection('b')",
    way: 'findOne',
  },
};
