/** The chunks that WAV and AIFF share: four letters, a size, and a body padded to an even length. */
import { type DataSpan, MOST_CHUNKS, type ReadAt, spanOf } from "./layout";

export interface Chunk {
  id: string;
  /** Where its body begins. */
  body: number;
  size: number;
}

const CHUNK_ID = /^[\w(][\w )]{3}$/;

export class IffChunks {
  constructor(
    private readonly readAt: ReadAt,
    private readonly fileBytes: number,
    private readonly littleEndian: boolean,
  ) {}

  /** The caller may correct a chunk's size before it asks for the next. */
  *[Symbol.iterator](): Generator<Chunk> {
    for (let position = 12, count = 0; count < MOST_CHUNKS; count++) {
      const chunk = this.at(position);
      if (!chunk) return;
      yield chunk;
      position = chunk.body + chunk.size;
      // A chunk of odd size is padded with a zero, which some writers forget.
      if (chunk.size % 2 === 1 && !CHUNK_ID.test(this.at(position)?.id ?? "")) position++;
    }
  }

  span(start: number, size: number): DataSpan {
    return spanOf(start, size, this.fileBytes, (end) => [end, end + (end % 2)].some((at) => this.isBoundary(at)));
  }

  private at(position: number): Chunk | undefined {
    const head = this.readAt(position, 8);
    if (head.length < 8) return undefined;
    const size = this.littleEndian ? head.readUInt32LE(4) : head.readUInt32BE(4);
    return { id: head.toString("latin1", 0, 4), body: position + 8, size };
  }

  private isBoundary(position: number): boolean {
    const next = this.at(position);
    if (!next) return true;
    return /^(ID3|TAG)/.test(next.id) || (CHUNK_ID.test(next.id) && next.body + next.size <= this.fileBytes + 1);
  }
}
