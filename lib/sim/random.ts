/** Seeded normal numbers with mean 0 and SD 1, so that a simulation can be repeated. */
export function seededNormal(seed: number): () => number {
  let state = seed >>> 0;
  // A linear congruential generator with the constants of Numerical Recipes, then the Box-Muller transform.
  const uniform = (): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
