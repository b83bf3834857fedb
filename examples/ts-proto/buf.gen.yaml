version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-ts_proto
    out: gen
    opt: [importSuffix=.js]
    strategy: all
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=grpc-js, import_extension=js]
    strategy: all
