version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-es
    out: gen
    opt: [target=ts, import_extension=js]
    strategy: all
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=connect, import_extension=js]
    strategy: all
