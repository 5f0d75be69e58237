export const add = (a: number, b: number): number => (a + b) | 0;
export const neighbour = (): number => 1;

export function callTiny(times: number): number {
  let sum = 0;
  for (let index = 0; index < times; index++) sum = add(sum, index);
  return sum;
}

export function makeClosures(times: number): number {
  let sum = 0;
  for (let index = 0; index < times; index++) {
    const next = (): number => (sum + index) | 0;
    sum = next();
  }
  return sum;
}
