package io.protean.test.internal;

import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Properties;

/** What {@link EmbeddedKafkaServer}'s process runs. It goes by reflection, so that this module needs no Kafka. */
final class KafkaMain {

    static final String READY = "Kafka is ready";

    private static final String CLUSTER_ID = "cHJvdGVhbi10ZXN0LWthZg";

    private KafkaMain() {}

    public static void main(String[] arguments) {
        new Thread(KafkaMain::endWithParent).start();
        try {
            format(arguments[0]);
            start(Path.of(arguments[0]));
            System.out.println(READY);
        } catch (IOException | ReflectiveOperationException | RuntimeException | LinkageError e) {
            e.printStackTrace(System.out);
            Runtime.getRuntime().halt(1);
        }
    }

    /** The pipe closes however the parent ends. */
    private static void endWithParent() {
        try {
            System.in.transferTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            e.printStackTrace(System.out);
        }
        Runtime.getRuntime().halt(0);
    }

    private static void format(String settings) throws ReflectiveOperationException {
        String[] arguments = {"format", "--ignore-formatted", "--cluster-id", CLUSTER_ID, "--config", settings};
        Class.forName("kafka.tools.StorageTool")
                .getMethod("execute", String[].class, PrintStream.class)
                .invoke(null, arguments, System.out);
    }

    private static void start(Path file) throws IOException, ReflectiveOperationException {
        Properties settings = new Properties();
        try (Reader reader = Files.newBufferedReader(file)) {
            settings.load(reader);
        }
        Class<?> config = Class.forName("kafka.server.KafkaConfig");
        Class<?> time = Class.forName("org.apache.kafka.common.utils.Time");
        Class<?> server = Class.forName("kafka.server.KafkaRaftServer");
        Object instance = server.getConstructor(config, time)
                .newInstance(
                        config.getMethod("fromProps", Properties.class).invoke(null, settings),
                        time.getField("SYSTEM").get(null));
        server.getMethod("startup").invoke(instance);
    }
}
