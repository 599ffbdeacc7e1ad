/** What a browser is told of a take. It asks for one by its place in the list. */
export interface ExportableTake {
  label: string;
  /** To save its files under. */
  names: { markers: string; labels: string };
  /** Its recording is still there, as it was. */
  hasAudio: boolean;
}
