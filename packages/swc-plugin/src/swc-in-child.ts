// SWC for a worker thread, which must not load it: swc.ts says why.
//
// A module hook has to answer at once, and a child process answers only through the event loop. So
// this thread blocks, while a second thread passes each request to the child and wakes this one.
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { IndirectionsError } from '@indirections/runtime/for-all';
import { createRequire, withoutSpies } from '@indirections/runtime/for-node';
import type { Options, Output, Program } from '@swc/core';
import type { Compiler } from './swc';

const MAX_WAIT_MILLISECONDS = 120_000;

/** It ends by itself when its channel closes, as it does when the worker thread ends. */
const CHILD = `const swc = require(process.argv[1]);
process.on('message', ([method, ...args]) => {
  let answer;
  try { answer = { value: swc[method](...args) }; } catch (error) { answer = { error: String(error?.message ?? error) }; }
  process.send(JSON.stringify(answer), () => {});
});`;

const RELAY = `const { port, isAnswered, args } = require('node:worker_threads').workerData;
let child;
function answer(text) { port.postMessage(text); Atomics.store(isAnswered, 0, 1); Atomics.notify(isAnswered, 0); }
function start() {
  const started = require('node:child_process').spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'ignore', 'ipc'], serialization: 'advanced', windowsHide: true });
  function lose(reason) {
    if (child !== started) return;
    child = undefined;
    if (Atomics.load(isAnswered, 0) === 0) answer(JSON.stringify({ lost: String(reason) }));
  }
  return started.on('message', answer).on('error', lose).on('exit', (status, signal) => lose('it ended with ' + (signal ?? status)));
}
port.on('message', (request) => {
  try { (child ??= start()).send(JSON.parse(request)); } catch (error) { answer(JSON.stringify({ lost: String(error) })); }
});`;

interface Answer {
  value?: unknown;
  /** What SWC threw. */
  error?: string;
  /** Why the child gave no answer. */
  lost?: string;
}

/** The arguments for a Node that runs `script`, and finds SWC's path in `process.argv[1]`. It loads none of the project's preloads. */
export function nodeArgumentsFor(script: string): string[] {
  const find = (name: string): string => withoutSpies(() => createRequire().resolve(name));
  const plugAndPlay = process.versions.pnp ? ['--require', find('pnpapi')] : [];
  return [...plugAndPlay, '-e', script, find('@swc/core')];
}

export const withoutPreloads = (): NodeJS.ProcessEnv => ({
  ...process.env,
  NODE_OPTIONS: '',
  NODE_V8_COVERAGE: '',
});

export function swcInChildProcess(): Compiler {
  const { port1: ownPort, port2: port } = new MessageChannel();
  const isAnswered = new Int32Array(new SharedArrayBuffer(4));
  const options = {
    eval: true,
    execArgv: [],
    env: withoutPreloads(),
    workerData: { port, isAnswered, args: nodeArgumentsFor(CHILD) },
    transferList: [port],
  };
  withoutSpies(() => new Worker(RELAY, options)).unref();

  function ask<Value>(...request: [method: keyof Compiler, ...args: unknown[]]): Value {
    Atomics.store(isAnswered, 0, 0);
    ownPort.postMessage(JSON.stringify(request));
    Atomics.wait(isAnswered, 0, 0, MAX_WAIT_MILLISECONDS);
    const text = receiveMessageOnPort(ownPort)?.message as string | undefined;
    const { value, error, lost } = JSON.parse(text ?? '{ "lost": "it took too long" }') as Answer;
    if (error !== undefined) throw new Error(error);
    if (lost === undefined) return value as Value;
    throw new IndirectionsError(
      `A worker thread compiles in a child process, which gave no answer: ${lost}. ` +
        'Allow child processes, or have the runner use processes in place of threads.',
    );
  }

  const parseSync = (source: string, given?: object): never => ask('parseSync', source, given);

  function transformSync(source: string | Program, given: Options = {}): Output {
    // The option `plugin` is a function, which has to run on this side.
    const input =
      given.plugin && typeof source === 'string' ? parseSync(source, given.jsc?.parser) : source;
    return ask('transformSync', given.plugin?.(input as Program) ?? input, given);
  }

  return {
    parseSync,
    transformSync,
    transform: (source, given) => new Promise((done) => done(transformSync(source, given))),
  };
}
