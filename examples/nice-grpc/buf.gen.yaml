version: v2
inputs:
  - directory: .
    paths: [proto/shop]
plugins:
  - local: protoc-gen-ts_proto
    out: gen
    opt: [outputServices=nice-grpc, outputServices=generic-definitions, useExactTypes=false]
    strategy: all
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=nice-grpc, messages=ts-proto]
    strategy: all
