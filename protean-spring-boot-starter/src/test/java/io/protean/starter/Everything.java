package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.simple.JdbcClient;

/** All that is stored, as one text to search. */
final class Everything {

    private static final Pattern BYTES = Pattern.compile("\\\\x((?:\\p{XDigit}{2})++)");

    private Everything() {}

    /** The rows of every table, with binary values as text. */
    static String inTables(Map<String, String> servers) {
        JdbcClient sql = Servers.sql(servers);
        return decoded(sql
                .sql(
                        "select format('%I.%I', schemaname, tablename) from pg_tables where schemaname in ('public', 'protean_system')")
                .query(String.class)
                .list()
                .stream()
                .flatMap(table -> sql.sql("select t::text from " + table + " t").query(String.class).list().stream()
                        .map(row -> table + " " + row.replace('\n', ' ')))
                .collect(Collectors.joining("\n")));
    }

    /** Empty if this machine has no pg_dump that is as new as the server. */
    static Optional<String> inDump(Map<String, String> servers) throws InterruptedException {
        ProcessBuilder dump = new ProcessBuilder(
                        "pg_dump",
                        "--username",
                        servers.get("spring.datasource.username"),
                        servers.get("spring.datasource.url")
                                .substring("jdbc:".length())
                                .replaceFirst("\\?.*", ""))
                .redirectError(ProcessBuilder.Redirect.DISCARD);
        dump.environment().put("PGPASSWORD", servers.getOrDefault("spring.datasource.password", ""));
        try {
            Process running = dump.start();
            String text = new String(running.getInputStream().readAllBytes(), UTF_8);
            return running.waitFor() == 0 ? Optional.of(decoded(text)) : Optional.empty();
        } catch (IOException notInstalled) {
            return Optional.empty();
        }
    }

    static String inRedis() {
        try (Redis redis = new Redis(Servers.shared().redis)) {
            return redis.keys("*").stream()
                    .map(key -> key + " "
                            + switch (redis.commands().type(key)) {
                                case "stream" -> String.join("\n" + key + " ", redis.bodies(key));
                                case "hash" -> redis.commands().hgetall(key).toString();
                                default -> redis.commands().get(key);
                            })
                    .collect(Collectors.joining("\n"));
        }
    }

    /** The first words of the lines that have a text, which are the names of tables and keys. */
    static Set<String> placesOf(String text, String everything) {
        return everything
                .lines()
                .filter(line -> line.contains(text))
                .map(line -> line.split(" ", 2)[0])
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static String decoded(String text) {
        return BYTES.matcher(text)
                .replaceAll(bytes -> Matcher.quoteReplacement(
                        new String(HexFormat.of().parseHex(bytes.group(1)), UTF_8).replace('\n', ' ')));
    }
}
