package io.protean.internal.delivery.topic;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.exception.InvalidDataException;
import io.protean.internal.delivery.inbox.TopicMessage;
import io.protean.internal.model.message.ForeignReader;
import io.protean.internal.model.message.WrappedRecord;
import io.protean.spi.TopicReader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Base64;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Recognizes a record's format: a CloudEvent in either mode, the wire format, or any other JSON. It never fails. */
public record RecordOpener(JsonMapper mapper, String topic) {

    private static final byte[] NO_DATA = "{}".getBytes(UTF_8);
    private static final byte[] BYTE_ORDER_MARK = {(byte) 0xEF, (byte) 0xBB, (byte) 0xBF};

    public TopicMessage open(TopicReader.Received received) {
        Map<String, String> headers = received.content().headers();
        byte[] value = received.content().value();
        // A structured CloudEvent may repeat its attributes in headers.
        if (headers.containsKey(RecordHeaders.CLOUD_EVENT + "specversion") && !isCalledCloudEvent(headers)) {
            RecordMetadata said = RecordMetadata.ofCloudEvent(name -> headers.get(RecordHeaders.CLOUD_EVENT + name));
            return ofData(received, said, value == null || value.length == 0 ? NO_DATA : value);
        }
        RecordMetadata said = RecordMetadata.ofHeaders(headers);
        if (value == null) {
            return wrap(received, said.withType(TopicMessage.TOMBSTONE), WrappedRecord.VALUE, NO_DATA);
        }
        byte[] text = inUtf8(value);
        JsonNode json = parse(text);
        if (!json.isObject()) {
            return unreadable(received, said, value);
        }
        if (isStructuredCloudEvent(headers, json)) {
            return ofStructured(received, json, text);
        }
        if (ForeignReader.isInWireFormat(json)) {
            return new TopicMessage(
                    received, text, json.at("/metadata/headers/type").stringValue(), "", null);
        }
        return wrap(received, said.orCorrelationId(ForeignReader.correlationIdIn(json)), WrappedRecord.VALUE, text);
    }

    private static boolean isCalledCloudEvent(Map<String, String> headers) {
        return headers.getOrDefault(RecordHeaders.CONTENT_TYPE, "")
                .toLowerCase(Locale.ROOT)
                .startsWith("application/cloudevents");
    }

    /** Many senders leave the content type out, or call it plain JSON. */
    private static boolean isStructuredCloudEvent(Map<String, String> headers, JsonNode json) {
        return isCalledCloudEvent(headers)
                || Stream.of("specversion", "id", "source", "type")
                        .allMatch(name -> json.path(name).isString());
    }

    private TopicMessage ofStructured(TopicReader.Received received, JsonNode event, byte[] text) {
        RecordMetadata said = RecordMetadata.ofCloudEvent(
                name -> event.hasNonNull(name) && event.get(name).isValueNode()
                        ? event.get(name).asString()
                        : null);
        if (event.hasNonNull("data")) {
            return wrap(received, said, WrappedRecord.CLOUD_EVENT, text);
        }
        if (!event.path("data_base64").isString()) {
            return wrap(received, said, WrappedRecord.VALUE, NO_DATA);
        }
        byte[] encoded = event.get("data_base64").stringValue().getBytes(UTF_8);
        try {
            return ofData(received, said, Base64.getDecoder().decode(encoded));
        } catch (IllegalArgumentException noBase64) {
            return unreadable(received, said, encoded);
        }
    }

    private TopicMessage ofData(TopicReader.Received received, RecordMetadata said, byte[] data) {
        byte[] text = inUtf8(data);
        return parse(text).isMissingNode()
                ? unreadable(received, said, data)
                : wrap(received, said, WrappedRecord.VALUE, text);
    }

    private TopicMessage wrap(TopicReader.Received received, RecordMetadata said, WrappedRecord kind, byte[] value) {
        byte[] body = kind.wrap(mapper, said.inWireFormat(mapper, topic, received), value);
        return new TopicMessage(received, body, said.type(), said.source(), null);
    }

    private TopicMessage unreadable(TopicReader.Received received, RecordMetadata said, byte[] value) {
        TopicReader.Position position = received.position();
        InvalidDataException cause =
                new InvalidDataException("The record at offset " + position.offset() + " of partition "
                        + position.partition() + " of " + topic
                        + " is no JSON object. Have its sender write one, with no"
                        + " schema registry's prefix, and purge the dead letter.");
        return new TopicMessage(received, value, said.type(), "", cause);
    }

    /** Returns the missing node for anything but one JSON value. */
    private JsonNode parse(byte[] text) {
        try {
            return mapper.reader()
                    .with(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                    .readTree(text);
        } catch (RuntimeException noJson) {
            return mapper.missingNode();
        }
    }

    /** Jackson also reads UTF-16 and UTF-32, which have a zero among their first bytes, and a byte order mark. */
    private byte[] inUtf8(byte[] value) {
        int mark = BYTE_ORDER_MARK.length;
        if (value.length >= mark && Arrays.equals(value, 0, mark, BYTE_ORDER_MARK, 0, mark)) {
            return Arrays.copyOfRange(value, mark, value.length);
        }
        if (IntStream.range(0, Math.min(value.length, 4)).noneMatch(index -> value[index] == 0)) {
            return value;
        }
        return Stream.of("UTF-32", "UTF-32LE", "UTF-16", "UTF-16LE")
                .map(encoding -> new String(value, Charset.forName(encoding)).getBytes(UTF_8))
                .filter(text -> text.length > 1
                        && text[0] != 0
                        && text[1] != 0
                        && parse(text).isContainer())
                .findFirst()
                .orElse(value);
    }
}
