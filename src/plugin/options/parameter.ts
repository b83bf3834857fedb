/** A plugin's parameter, `a=1,b=2,a=3`, as names and values. */
export class PluginParameter {
  readonly entries: { text: string; name: string; value: string }[];

  constructor(parameter: string) {
    this.entries = (parameter === "" ? [] : parameter.split(",")).map((text) => {
      const [name = "", ...rest] = text.split("=");
      return { text, name, value: rest.join("=") };
    });
  }

  all(name: string): string[] {
    return this.entries.filter((entry) => entry.name === name).map(({ value }) => value);
  }

  last(name: string): string | undefined {
    return this.all(name).at(-1);
  }
}
