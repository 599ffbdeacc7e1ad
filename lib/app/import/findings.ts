const MOST_TOLD = 20;

interface Finding {
  line: number;
  text: string;
}

/** What is wrong with a file, and what is worth knowing about it, each with its line. */
export class ImportFindings {
  private readonly problems: Finding[] = [];
  private readonly remarks: Finding[] = [];

  constructor(private readonly file: string) {}

  get notes(): string[] {
    return this.told(this.remarks);
  }

  problem(line: number, text: string): void {
    this.problems.push({ line, text });
  }

  note(line: number, text: string): void {
    this.remarks.push({ line, text: `Note: ${text}` });
  }

  /** Throws all the problems so far as one error, so that they can be mended in one go. */
  stopIfAny(): void {
    if (this.problems.length > 0) throw new Error(this.told(this.problems).join("\n"));
  }

  private told(findings: Finding[]): string[] {
    const all = findings
      .toSorted((a, b) => a.line - b.line)
      .map(({ line, text }) => `${this.file}, line ${line}: ${text}`);
    return all.length > MOST_TOLD ? [...all.slice(0, MOST_TOLD), `And ${all.length - MOST_TOLD} more.`] : all;
  }
}
