version: v2
clean: true
inputs:
  - directory: node_modules/google-proto-files
    paths:
      - node_modules/google-proto-files/google/pubsub/v1 # your API
      - node_modules/google-proto-files/google/iam/v1
      - node_modules/google-proto-files/google/longrunning
      - node_modules/google-proto-files/google/cloud/location
      - node_modules/google-proto-files/google/rpc
plugins:
  - local: protoc-gen-ts_proto
    out: gen
    opt:
      - outputServices=nice-grpc,outputServices=generic-definitions
      - useExactTypes=false,importSuffix=.js,outputJsonMethods=false
      - forceLong=bigint,useDate=false
    strategy: all
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, google=true, interceptor=nice-grpc, import_extension=js]
    strategy: all
