/** What is wrong with something that a user wrote, and how to fix it. */
export class Problem {
  constructor(
    readonly cause: string,
    readonly fix: string,
    /** The offending text, and the index in it where the problem begins. */
    readonly excerpt?: { text: string; index: number },
  ) {}
}
