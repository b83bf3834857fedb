/** The folder of each service that Google's APIs serve without importing its proto. */
export const mixinFolders: Record<string, string> = {
  "google.iam.v1.IAMPolicy": "google/iam/v1",
  "google.longrunning.Operations": "google/longrunning",
  "google.cloud.location.Locations": "google/cloud/location",
};
