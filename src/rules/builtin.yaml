# What Google's own clients add by hand to the header that the annotations give.
# The build compiles this file into the plugin. docs/builtin-rules.md lists the same rules for users,
# with links to the reports that are cited here.
routing:
  rules:
    # The server rejects an upload without its bucket (java-storage issue 2121).
    # The templates are those of StartResumableWrite and QueryWriteStatus.
    - selector: google.storage.v2.Storage.WriteObject
      routing_parameters:
        - &new-object
          field: write_object_spec.resource.bucket
          path_template: "{bucket=**}"
        - &resumed-upload
          field: upload_id
          path_template: "{bucket=projects/*/buckets/*}/**"

    # Likewise. After a redirect, storage.proto also asks for the token, unchanged, and the Java
    # and Rust clients send it so.
    - selector: google.storage.v2.Storage.BidiWriteObject
      routing_parameters:
        - *new-object
        - *resumed-upload
        - field: append_object_spec.bucket
          path_template: "{bucket=**}"
        - field: append_object_spec.routing_token
          path_template: "{routing_token=**}"
          verbatim: true

    # The token of a redirect, as for BidiWriteObject.
    - selector: google.storage.v2.Storage.BidiReadObject
      routing_parameters:
        - field: read_object_spec.routing_token
          path_template: "{routing_token=**}"
          verbatim: true

    # The Go and Rust clients send it (google-cloud-go pull request 8753, google-cloud-rust 4585).
    - selector: google.pubsub.v1.Subscriber.StreamingPull
      routing_parameters:
        - field: subscription

    # AIP-4222 leaves an empty value out, but the server failed these two calls without the key
    # (python-bigtable issue 1073 and pull request 1115).
    - selector: google.bigtable.v2.Bigtable.ExecuteQuery
      routing_parameters: &app-profile
        - field: app_profile_id
          send_default: true
    - selector: google.bigtable.v2.Bigtable.PrepareQuery
      routing_parameters: *app-profile

    # The Java client sends it (EnhancedBigtableStub), as the annotations of the other data RPCs do.
    - selector: google.bigtable.v2.Bigtable.ReadChangeStream
      routing_parameters: &app-profile-if-set
        - field: app_profile_id
    - selector: google.bigtable.v2.Bigtable.GenerateInitialChangeStreamPartitions
      routing_parameters: *app-profile-if-set

    # Users report that without it the stream stalls (google-cloud-python issue 12136) or fails
    # (google-cloud-node issue 8288). No maintainer has confirmed that.
    - selector: google.cloud.speech.v2.Speech.StreamingRecognize
      routing_parameters:
        - field: recognizer

    # The comment on the RPC asks for both keys.
    - selector: google.cloud.sql.v1beta4.SqlDataService.StreamSqlData
      routing_parameters:
        - field: start_session.location_id
          path_template: "{location_id=**}"
        - field: continue_session.location_id
          path_template: "{location_id=**}"
        - field: start_session.instance_id
          path_template: "{instance_id=**}"
        - field: continue_session.instance_id
          path_template: "{instance_id=**}"

    # Google's guide to API access for CX Agent Studio asks for the location on the default host.
    - selector: google.cloud.ces.v1.SessionService.BidiRunSession
      routing_parameters: &location-of-session
        - field: config.session
          path_template: "projects/*/{location=locations/*}/**"
    - selector: google.cloud.ces.v1beta.SessionService.BidiRunSession
      routing_parameters: *location-of-session

    # Only the service configuration of each API gives it a URL. The Python clients send the name.
    - selector: google.longrunning.Operations.WaitOperation
      routing_parameters:
        - field: name

    # The Java client sends both keys, also for partition 0.
    - selector: google.cloud.pubsublite.v1.PublisherService.Publish
      routing_parameters:
        - field: initial_request.partition
          path_template: "{partition=**}"
          send_default: true
        - field: initial_request.topic
          path_template: "{topic=**}"

    # The Java and Python clients send both keys on these two streams.
    - selector: google.cloud.pubsublite.v1.SubscriberService.Subscribe
      routing_parameters: &partition-of-subscription
        - field: initial.partition
          path_template: "{partition=**}"
          send_default: true
        - field: initial.subscription
          path_template: "{subscription=**}"
    - selector: google.cloud.pubsublite.v1.CursorService.StreamingCommitCursor
      routing_parameters: *partition-of-subscription

    # Fleet Engine's own templates lack the "/**", so they cannot match the names of these RPCs. The
    # Node.js and Go clients send the key all the same, since they do not anchor a template.
    - selector: maps.fleetengine.v1.VehicleService.GetVehicle
      routing_parameters: &provider-of-name
        - field: name
          path_template: &provider "{provider_id=providers/*}/**"
    - selector: maps.fleetengine.v1.VehicleService.DeleteVehicle
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.v1.VehicleService.UpdateVehicle
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.v1.VehicleService.UpdateVehicleAttributes
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.v1.TripService.GetTrip
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.v1.TripService.DeleteTrip
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.v1.TripService.ReportBillableTrip
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.v1.TripService.UpdateTrip
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.delivery.v1.DeliveryService.GetDeliveryVehicle
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.delivery.v1.DeliveryService.DeleteDeliveryVehicle
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.delivery.v1.DeliveryService.GetTask
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.delivery.v1.DeliveryService.DeleteTask
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.delivery.v1.DeliveryService.GetTaskTrackingInfo
      routing_parameters: *provider-of-name
    - selector: maps.fleetengine.delivery.v1.DeliveryService.UpdateDeliveryVehicle
      routing_parameters:
        - field: delivery_vehicle.name
          path_template: *provider
    - selector: maps.fleetengine.delivery.v1.DeliveryService.UpdateTask
      routing_parameters:
        - field: task.name
          path_template: *provider
