/** The word that a message gives as its topic or payload, if it is one of these. */
export function commandWord<const T extends string>(
  { topic, payload }: { topic?: unknown; payload?: unknown },
  words: readonly T[],
): T | undefined {
  const find = (said: unknown): T | undefined =>
    typeof said === "string" && said.length < 20 ? words.find((word) => word === said.trim().toLowerCase()) : undefined;
  return find(topic) ?? find(payload);
}
