/** mathjs takes half a second to load, so only the mixed model imports this file, and only when it is needed. */
import { createRequire } from "node:module";
import type * as MathJs from "mathjs" with { "resolution-mode": "import" };

// It ships CommonJS, but types for its ES module only.
const { eigs, inv, lup, lusolve, multiply, transpose } = createRequire(__filename)("mathjs") as typeof MathJs;

export type Matrix = number[][];

export function dot(a: number[], b: number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] ?? 0) * (b[i] ?? 0);
  return total;
}

export const apply = (matrix: Matrix, vector: number[]): number[] => matrix.map((row) => dot(row, vector));

export const inverse = (matrix: Matrix): Matrix => inv(matrix);

export const product = (a: Matrix, b: Matrix): Matrix => multiply(a, b);

const transposed = (matrix: Matrix): Matrix => transpose(matrix);

export const solve = (matrix: Matrix, vector: number[]): number[] => (lusolve(matrix, vector) as Matrix).flat();

export function logDeterminant(matrix: Matrix): number {
  const upper = lup(matrix).U.valueOf() as Matrix;
  return upper.reduce((total, row, i) => total + Math.log(Math.abs(row[i] ?? 0)), 0);
}

/** A matrix whose product with its own transpose is `covariance`. */
export function rootOf(covariance: Matrix): Matrix {
  // Scaled, because mathjs judges convergence and symmetry by an absolute tolerance.
  const scale = Math.max(...covariance.map((row, i) => row[i] ?? 0));
  const even = covariance.map((row, i) => row.map((value, j) => (value + (covariance[j]?.[i] ?? 0)) / (2 * scale)));
  return transposed(
    eigs(even).eigenvectors.map(({ value, vector }) =>
      (vector as number[]).map((part) => part * Math.sqrt(Math.max(0, Number(value)) * scale)),
    ),
  );
}

/** The sum of each vector's outer product with itself, times its weight. */
export function outerSum(size: number, terms: { vector: number[]; weight: number }[]): Matrix {
  const total = Array.from({ length: size }, () => new Array<number>(size).fill(0));
  for (const { vector, weight } of terms) {
    total.forEach((row, i) => {
      const factor = weight * (vector[i] ?? 0);
      if (factor !== 0) for (let j = 0; j < size; j++) row[j] = (row[j] ?? 0) + factor * (vector[j] ?? 0);
    });
  }
  return total;
}
