/** Puts a policy in force for as long as the document lasts. */
export function enforcePolicy(policy: string): void {
  if (!policy || document.querySelector("meta[data-tutti-policy]")) return;
  const meta = Object.assign(document.createElement("meta"), { httpEquiv: "Content-Security-Policy", content: policy });
  meta.dataset.tuttiPolicy = "";
  document.head.append(meta);
}
