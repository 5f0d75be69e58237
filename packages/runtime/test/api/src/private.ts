const client = { send: (text: string): string => `sent ${text}` };
let attempts = 0;
const { RETRIES } = { RETRIES: 3 };
export const TIMEOUT = 30;
class Hidden {
  static make = (): string => 'hidden';
}
export const notify = (text: string): string => `${client.send(text)} ${++attempts}/${RETRIES}`;
export const describeTimeout = (): string => `${TIMEOUT}s ${Hidden.make()}`;
export { RETRIES as MOST_TRIES };
