package io.protean.internal.delivery.topic;

/** The names of the headers that are sent and understood. */
final class RecordHeaders {

    static final String ID = "protean_id";
    static final String TYPE = "protean_type";
    static final String CORRELATION_ID = "protean_correlation_id";
    static final String TENANT = "protean_tenant";
    static final String TRACE_PARENT = "traceparent";
    static final String CONTENT_TYPE = "content-type";

    /** What the name of a CloudEvent's attribute follows, in binary mode. */
    static final String CLOUD_EVENT = "ce_";

    private RecordHeaders() {}
}
