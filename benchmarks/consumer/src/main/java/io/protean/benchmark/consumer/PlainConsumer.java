package io.protean.benchmark.consumer;

import io.protean.benchmark.workload.Arrivals;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.core.env.Environment;
import tools.jackson.databind.json.JsonMapper;

/** Stands for another service. It is in the contender's JVM so that one clock times a command and its event's arrival. */
public final class PlainConsumer implements InitializingBean, DisposableBean {
    private final Arrivals arrivals;
    private final String topic;
    private final KafkaConsumer<String, byte[]> consumer;
    private final Thread thread = new Thread(this::read, "plain-consumer");

    PlainConsumer(Arrivals arrivals, Environment settings) {
        this.arrivals = arrivals;
        this.topic = settings.getRequiredProperty("trial.topic");
        this.consumer = new KafkaConsumer<>(
                Map.of(
                        ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG,
                        settings.getRequiredProperty("spring.kafka.bootstrap-servers"),
                        ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                        "read_committed"),
                new StringDeserializer(),
                new ByteArrayDeserializer());
    }

    /** It starts at the end, since what was sent before a restart has been counted. */
    @Override
    public void afterPropertiesSet() {
        List<TopicPartition> partitions = consumer.partitionsFor(topic).stream()
                .map(partition -> new TopicPartition(topic, partition.partition()))
                .toList();
        consumer.assign(partitions);
        consumer.endOffsets(partitions).forEach(consumer::seek);
        thread.start();
    }

    @Override
    public void destroy() throws InterruptedException {
        consumer.wakeup();
        thread.join();
    }

    private void read() {
        try (consumer) {
            while (true) {
                consumer.poll(Duration.ofSeconds(1)).forEach(this::take);
            }
        } catch (WakeupException stopped) {
            // The application is closing.
        }
    }

    /** One contender sends the bare event, and the other puts an envelope around it. */
    private void take(ConsumerRecord<String, byte[]> event) {
        arrivals.add(
                event.key(),
                JsonMapper.shared().readTree(event.value()).findPath("amount").longValue());
    }
}
