package io.protean.internal.fuzz;

import io.protean.internal.Domains;
import io.protean.internal.compatibility.IrDiff;
import io.protean.internal.compatibility.Policy;
import io.protean.internal.contract.Ir;
import io.protean.internal.delivery.outbox.ExternalFormat;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.SnakeCaseData;
import io.protean.internal.delivery.topic.RecordOpener;
import io.protean.internal.docs.Markdown;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.ExactTree;
import io.protean.internal.model.message.ForeignReader;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.model.message.MessageWriter;
import io.protean.internal.model.message.Stamp;
import io.protean.internal.model.message.Trust;
import io.protean.internal.schema.AsyncApi;
import io.protean.internal.schema.Brokers;
import io.protean.internal.schema.JsonSchemas;
import io.protean.internal.workspace.IrFile;
import io.protean.spi.TopicReader;
import io.protean.spi.TopicRecord;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import tools.jackson.databind.json.JsonMapper;

/** Each takes one damaged input through all that the product does with such bytes. */
enum Parser {
    STREAM_ENTRIES(10_000) {
        @Override
        void read(byte[] input, Mutations mutations) {
            subscribe(input);
        }
    },

    TOPIC_RECORDS(10_000) {
        @Override
        void read(byte[] input, Mutations mutations) {
            Map<String, String> headers = new HashMap<>();
            HEADERS.stream()
                    .filter(name -> mutations.random().nextInt(4) == 0)
                    .forEach(name -> headers.put(name, mutations.text()));
            TopicReader.Received received = new TopicReader.Received(
                    new TopicReader.Position(0, 0, ""),
                    Instant.EPOCH,
                    new TopicRecord(mutations.text(), headers, input));
            subscribe(withoutRefusal(() -> new RecordOpener(MAPPER, "topic").open(received))
                    .body());
        }
    },

    LOG_ROWS(10_000) {
        @Override
        List<String> samples() {
            return List.of(WIRE_FORMAT, WIRE_FORMAT.replace("\"checksum\":null", "\"checksum\":\"00\""));
        }

        @Override
        void read(byte[] input, Mutations mutations) {
            withoutRefusal(() -> MessageWriter.timeIn(input));
            withoutRefusal(() -> new Stamp("t", 1).applyTo(input, "id"));
            withoutRefusal(() -> Stamp.findIn(input));
            withoutRefusal(() -> PUBLISHED.apply(new Outbox.Entry(1, "id", input), "t"));
            Envelope event = WIRE.read(input, "fallback");
            ExactTree.write(MAPPER, ExactTree.read(MAPPER, input));
            WIRE.content(event, Order.class);
        }
    },

    IR_FILES(1_000) {
        @Override
        List<String> samples() {
            return List.of(Originals.OURS.canonicalText(), Originals.PYTHONS.canonicalText());
        }

        @Override
        void read(byte[] input, Mutations mutations) throws IOException {
            Ir read = IrFile.read(Files.write(Path.of("target", "fuzzed-ir.json"), input));
            read.checksum();
            for (Ir original : List.of(Originals.OURS, Originals.PYTHONS)) {
                if (original.domainName()
                        .equals(read.section("domain").path("name").stringValue(null))) {
                    IrDiff.between(original, read, POLICY);
                    IrDiff.between(read, original, POLICY);
                }
            }
            new JsonSchemas(read).byPath();
            AsyncApi.of(read, "1", Brokers.UNKNOWN);
            Markdown.of(read);
        }
    };

    private static final Policy POLICY = new Policy(Set.of(), 3, Optional::empty);
    private static final JsonMapper MAPPER = MessageMappers.standard();
    private static final MessageReader WIRE = new MessageReader(MAPPER);
    private static final ForeignReader FOREIGN = new ForeignReader(MAPPER, WIRE, Order.class);

    private static final ExternalFormat PUBLISHED =
            new ExternalFormat(MAPPER, new SnakeCaseData(MAPPER, stored -> WIRE.content(stored, Order.class)));

    private static final List<String> HEADERS = List.of(
            "content-type",
            "traceparent",
            "protean_type",
            "protean_tenant",
            "ce_specversion",
            "ce_id",
            "ce_time",
            "ce_attributes",
            "ce_aggregateversion");

    private static final String DATA = """
            {"orderId":"o-1","total":12.50,"count":3,"weight":0.5,"paid":true,"at":"2026-01-01T00:00:00Z","day":"2026-01-01",\
            "lines":[{"sku":"tea","serial":7}],"notes":{"a":"b"},"unit":"SECONDS"}""";

    private static final String WIRE_FORMAT = """
            {"data":%s,"metadata":{"headers":{"id":"e-1","time":"2026-01-01T00:00:00.000000+00:00","type":"Shop.Placed.v1",\
            "stream":"shop::order-o-1","traceparent":{"trace_id":"4bf92f3577b34da6a3ce929d0e0e4736","parent_id":"00f067aa0ba902b7","sampled":true}},\
            "envelope":{"specversion":"1.0","checksum":null},"domain":{"kind":"EVENT","sequence_id":"1.1","priority":0,"correlation_id":"c"},\
            "extensions":{"actor":"zoe","tenant":"acme","attributes":{"a":"b"},"protean_stamp":"t/1/e-1"}}}""".formatted(DATA);

    private static final String CLOUD_EVENT = """
            {"specversion":"1.0","id":"1","source":"/shop","type":"placed","time":"2026-01-01T00:00:00Z","data_base64":"e30=","data":%s}""".formatted(DATA);

    final int inputs;

    record Line(String sku, BigInteger serial) {}

    record Order(
            String orderId,
            BigDecimal total,
            int count,
            double weight,
            boolean paid,
            Instant at,
            LocalDate day,
            List<Line> lines,
            Map<String, String> notes,
            TimeUnit unit) {}

    /** Only the parser of IR files needs these, which take seconds to make. */
    private static final class Originals {
        static final Ir OURS = Domains.harbour();
        static final Ir PYTHONS = Domains.pythonStyle();
    }

    Parser(int inputs) {
        this.inputs = inputs;
    }

    List<String> samples() {
        return List.of(WIRE_FORMAT, WIRE_FORMAT.replace("\"checksum\":null", "\"checksum\":\"00\""), DATA, CLOUD_EVENT);
    }

    abstract void read(byte[] input, Mutations mutations) throws IOException;

    private static void subscribe(byte[] body) {
        Envelope message = new Trust(true, true).applyTo(FOREIGN.read(body, "fallback"));
        message.metadata().aggregateId();
        message.metadata().storedStream();
        FOREIGN.whole(message, Map.class);
        FOREIGN.data(message, Order.class);
    }

    /** For code whose caller has no way to refuse. */
    private static <T> T withoutRefusal(Supplier<T> work) {
        try {
            return work.get();
        } catch (RuntimeException failure) {
            throw new AssertionError("It must take any input", failure);
        }
    }
}
