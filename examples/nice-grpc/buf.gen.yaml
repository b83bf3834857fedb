version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-ts_proto
    out: gen
    opt:
      - outputServices=nice-grpc,outputServices=generic-definitions
      - useExactTypes=false,importSuffix=.js
      - forceLong=bigint,useDate=false
    strategy: all
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=nice-grpc, import_extension=js]
    strategy: all
