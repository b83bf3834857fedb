version: v2
plugins:
  - local: protoc-gen-ts_proto
    out: gen
    opt: [outputServices=nice-grpc, outputServices=generic-definitions, useExactTypes=false]
    strategy: all
  - local: protoc-gen-routing
    out: gen
    opt: [interceptor=nice-grpc, messages=ts-proto]
