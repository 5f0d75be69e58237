const STEP = 1;
const step = (): number => STEP;
export const next = (value: number): number => value + step();
export const adder = () => {
  const add = (value: number): number => value + 1;
  return add;
};
