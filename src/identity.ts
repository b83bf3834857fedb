/** Filled in by the build, from package.json. */
declare const PACKAGE: { name: string; version: string };

export const pluginName: string = PACKAGE.name;
export const pluginVersion: string = PACKAGE.version;
