export const MOVES_LIMIT_BYTES = 4 * 2 ** 20;
export const MOST_MOVES = 50_000;

export function checkMovesCsv(csv: string | Uint8Array): void {
  if (csv.length > MOVES_LIMIT_BYTES)
    throw new Error(`The CSV is larger than the limit of ${MOVES_LIMIT_BYTES / 2 ** 20} MB.`);
}
