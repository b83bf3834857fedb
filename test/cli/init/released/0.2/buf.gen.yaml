version: v2
inputs:
  - directory: .
    paths:
      - node_modules/google-proto-files/google/longrunning # your API
      - node_modules/google-proto-files/google/iam/v1
      - node_modules/google-proto-files/google/cloud/location
plugins:
  - local: protoc-gen-es
    out: gen
    opt: [target=js+dts, import_extension=js]
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=connect, target=js+dts, import_extension=js]
    strategy: all
