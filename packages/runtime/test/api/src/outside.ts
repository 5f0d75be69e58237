import { exec, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { promisify } from 'node:util';

const { env } = process;

export const viaFetch = async (url: string): Promise<string> => (await fetch(url)).text();

export function viaHttp(options: https.RequestOptions): Promise<string> {
  const { get } = options.protocol === 'https:' ? https : http;
  return new Promise((resolve, reject) =>
    get(options, (response) => {
      let text = '';
      response.on('data', (data) => (text += data)).on('end', () => resolve(text));
    }).on('error', reject),
  );
}

export async function openSocket(options: net.NetConnectOpts): Promise<net.Socket> {
  const socket = net.connect(options);
  await once(socket, 'connect');
  return socket;
}

export async function ask(stream: NodeJS.ReadWriteStream): Promise<string> {
  stream.write('ping');
  return String(await once(stream, 'data'));
}

export const runAtOnce = (...args: string[]): string =>
  String(execFileSync(process.execPath, args));
export const tryAtOnce = (...args: string[]) => spawnSync(process.execPath, args);
export const start = (...args: string[]) => spawn(process.execPath, args);
export const runLine = (line: string) => promisify(exec)(line);

export const region = (): string => process.env.SHOP_REGION ?? 'eu';
export const keptRegion = (): string => env.SHOP_REGION ?? 'eu';
export const hasRegion = (): boolean => 'SHOP_REGION' in process.env;
export const setRegion = (value: string): void => void (process.env.SHOP_REGION = value);
export const startWithEnv = () => spawnSync(process.execPath, ['-v'], { env: process.env });
export const handEnvTo = (read: (env: object) => unknown): unknown => read(process.env);
export const ownsRegion = (): boolean => Object.hasOwn(process.env, 'SHOP_REGION');
