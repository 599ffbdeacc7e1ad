import { incbet, ndtr, stdtri } from "cephes";

export const upperF = (f: number, df1: number, df2: number): number => incbet(df2 / 2, df1 / 2, df2 / (df2 + df1 * f));

export const twoTailedT = (t: number, df: number): number => upperF(t * t, 1, df);

export const twoTailedNormal = (z: number): number => 2 * ndtr(-Math.abs(z));

/** How many standard errors a 95% interval reaches to either side. */
export const t95 = (df: number): number => stdtri(df, 0.975);
