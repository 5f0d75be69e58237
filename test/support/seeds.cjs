/** The numbers in a range such as `1-6`, or in the one that `SEEDS` gives. */
exports.seeds = (usual) => {
  const [first, last = first] = (process.env.SEEDS ?? usual).split('-').map(Number);
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
};
