import type { Readable } from "node:stream";

/** Gives a stream's lines. One that passes `longest` characters is given cut short, and the rest of it is dropped. */
export function onLines(stream: Readable, longest: number, take: (line: string, isCut: boolean) => void): void {
  let line = "";
  let isCut = false;
  const add = (text: string): void => {
    if (isCut) return;
    line += text;
    isCut = line.length > longest;
    if (isCut) take(line.slice(0, longest), true);
  };
  stream.setEncoding("utf8");
  stream.on("data", (chunk: string) => {
    let from = 0;
    for (let end; (end = chunk.indexOf("\n", from)) >= 0; from = end + 1) {
      add(chunk.slice(from, end));
      if (!isCut) take(line, false);
      line = "";
      isCut = false;
    }
    add(chunk.slice(from));
  });
  stream.on("end", () => {
    if (line !== "" && !isCut) take(line, false);
  });
}
