version: v2
inputs:
  - directory: .
    paths:
      - node_modules/google-proto-files/google/longrunning # your API
      - node_modules/google-proto-files/google/iam/v1
      - node_modules/google-proto-files/google/cloud/location
      - node_modules/google-proto-files/google/rpc
plugins:
  - local: protoc-gen-es
    out: gen
    opt: [target=js+dts, import_extension=js]
    strategy: all
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=connect, google=true, target=js+dts, import_extension=js]
    strategy: all
