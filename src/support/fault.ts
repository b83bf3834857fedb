/** What is wrong with a piece of text that an author wrote, and how to mend it. */
export class Fault {
  constructor(
    readonly cause: string,
    readonly fix: string,
    /** The offending text, and the index in it where the fault begins. */
    readonly excerpt?: { text: string; index: number },
  ) {}
}
