version: v2
clean: true
inputs:
  - directory: node_modules/google-proto-files
    paths:
      - node_modules/google-proto-files/google/storage/v2 # your API
      - node_modules/google-proto-files/google/iam/v1
      - node_modules/google-proto-files/google/longrunning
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
