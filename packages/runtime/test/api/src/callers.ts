// The ways in which the project's code comes to call something.
import os from 'node:os';

const { hostname } = os;

export const level = (): number => 4;
export const hostByMember = (): unknown => os.hostname();
export const hostByCopy = (): unknown => hostname();
export const readOf = (meter: { read(): unknown }): unknown => meter.read();
export const boundReadOf = (meter: { read(): unknown }): (() => unknown) => {
  const read = meter.read.bind(meter);
  return () => read();
};
export const warn = (): unknown => console.warn('low');

export class Panel {
  read = level;
}
