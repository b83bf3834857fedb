import manifest from "../package.json" with { type: "json" };

export const pluginName: string = manifest.name;
export const pluginVersion: string = manifest.version;
