export const resourcePrefix = (next) => (request) => {
  request.header.set("google-cloud-resource-prefix", "projects/my-project/databases/(default)");
  return next(request);
};
