/** Filled in by the build, from package.json. */
declare const PACKAGE: { name: string; version: string };

export const pluginName: string = PACKAGE.name;
export const pluginVersion: string = PACKAGE.version;

/** The environment variable that tells the recorder where to save requests. */
export const recordsVariable = "PROTOC_GEN_ROUTING_RECORDS";
