import { counted } from "../../../lib/base/words";
import { placeOf } from "../../../lib/midi/parts/roles";
import type { SongPart } from "../../../lib/midi/song";
import type { Option } from "./forms";

export const partOptions = (parts: readonly SongPart[]): Option[] =>
  parts.map((part) => [part.id, `"${part.name}", ${placeOf(part)}, ${counted(part.notes, "note")}`]);
