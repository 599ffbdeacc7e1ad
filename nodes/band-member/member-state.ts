/** What the Band sidebar is told of a running member. */
export interface MemberState {
  /** Why it cannot play. */
  problem?: string;
  /** Its newest calibration. */
  calibration?: { id: string; at: string; text: string; canApply: boolean; isApplied: boolean };
}
