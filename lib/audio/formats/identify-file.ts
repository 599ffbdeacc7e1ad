import { cannotRead } from "../../base/files";
import { type Identified, identify } from "./identify";
import { FileSource } from "./source";

/** Reads the header alone, so it is quick. `name` is what errors call the file. */
export function identifyFile(path: string, name = path): Identified {
  let source: FileSource | undefined;
  try {
    source = new FileSource(path);
    return identify(source.readAt, source.fileBytes);
  } catch (error) {
    throw cannotRead(name, error);
  } finally {
    source?.close();
  }
}

export function holdsAudio(path: string): boolean {
  try {
    identifyFile(path);
    return true;
  } catch {
    return false;
  }
}
