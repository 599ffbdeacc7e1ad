/** Seeded random numbers, so that a simulation or a test statistic can be repeated. */

/** Between 0 and 1, and never either. A linear congruential generator with the constants of Numerical Recipes. */
export function seededUniform(seed: number): () => number {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  };
}

/** With mean 0 and SD 1, by the Box-Muller transform. */
export function seededNormal(seed: number): () => number {
  const uniform = seededUniform(seed);
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
