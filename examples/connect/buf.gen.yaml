version: v2
inputs:
  - directory: .
    paths: [proto/shop]
plugins:
  - local: protoc-gen-es
    out: gen
    opt: [target=ts, import_extension=js]
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=connect, import_extension=js]
    strategy: all
