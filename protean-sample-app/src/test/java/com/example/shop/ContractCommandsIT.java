package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.test.internal.Loopback;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Consumer;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** The commands that need no server, on the packaged jars. */
@Tag("slow")
class ContractCommandsIT {
    private static final String ORDER_PAID =
            "/clusters/com.example.shop.order.Order/events/com.example.shop.order.OrderPaid/fields";

    @TempDir
    Path project;

    private Jar shop;
    private Jar cli;

    @BeforeEach
    void enterProject() {
        shop = Jar.of(Jar.SHOP, project);
        cli = Jar.of(Jar.CLI, project);
    }

    @Test
    void theIrIsTheSameFromEitherJarInAnyLocaleAndWithAnyLineEnd() throws IOException {
        String stored = Files.readString(Jar.STORED_IR);
        Jar turkishWindows = Jar.of(
                Jar.SHOP,
                project,
                "-Duser.language=tr",
                "-Duser.country=TR",
                "-Dline.separator=\r\n",
                "-Dfile.encoding=windows-1254");

        assertThat(turkishWindows
                        .run("ir", "show")
                        .exited(0)
                        .out()
                        .replaceFirst(" {2}\"generated_at\": \"[^\"]+\",\n", ""))
                .isEqualTo(stored);
        cli.run(
                        "ir",
                        "show",
                        "--canonical",
                        "--output=new/ir.json",
                        "--domain=com.example.shop",
                        "--classpath",
                        Jar.SHOP.resolveSibling("classes").toString())
                .exited(0);
        assertThat(project.resolve("new/ir.json")).hasContent(stored);
        assertThat(cli.run("ir", "show", "--format=summary", "--classpath", Jar.SHOP.toString())
                        .exited(0)
                        .out())
                .contains("Domain shop")
                .containsPattern("aggregate +5");
    }

    @Test
    @Tag("processes")
    void checkAndDiffCompareTheDomainWithTheStoredIr() throws IOException {
        assertThat(shop.run("ir", "check", "--format=json")
                        .exited(2)
                        .json()
                        .get("status")
                        .asString())
                .isEqualTo("no_ir");

        // Another field, which was deprecated long before the version that the jar was built as.
        store(
                ".protean/ir.json",
                fields -> fields.putObject("bank")
                        .put("kind", "standard")
                        .put("type", "String")
                        .putObject("deprecated")
                        .put("since", "0.0"));
        assertThat(shop.run("ir", "check").exited(1).out()).contains("is stale", "protean ir show");
        assertThat(shop.run("ir", "diff").exited(1).out())
                .contains("BREAKING  field_removed", "Keep it until version 0.3; this is 0.1");
        assertThat(shop.run("ir", "diff", "--current-version=0.3").exited(2).out())
                .contains("0 breaking and 1 safe");
    }

    @Test
    @Tag("processes")
    void twoFilesAreComparedWithNoSpringContext() throws IOException {
        store("old.json", fields -> fields.remove("orderId"));
        String current = Jar.STORED_IR.toString();
        Jar watched = Jar.of(Jar.SHOP, project, "-Xlog:class+init=info:file=classes.log");

        JsonNode broken = watched.run("ir", "diff", "--left", current, "--right", "old.json", "--format=json")
                .exited(1)
                .json();

        assertThat(broken.at("/compatibility/breaking_changes/0/change_type").asString())
                .isEqualTo("field_removed");
        assertThat(project.resolve("classes.log"))
                .content()
                .contains("IrDiff")
                .doesNotContain("AbstractApplicationContext", "DefaultListableBeanFactory");
        cli.run("ir", "diff", "--left", current, "--right", current).exited(0);
        cli.run("ir", "diff", "--left", "old.json", "--right", current).exited(2);
        cli.run("ir", "diff", "--left", "old.json", "--right", current, "--fail-on=breaking")
                .exited(0);
        configure("[compatibility]\nstrictness = \"warn\"");
        assertThat(cli.run("ir", "diff", "--left", current, "--right", "old.json")
                        .exited(0)
                        .out())
                .contains("BREAKING");
        configure("[compatibility]\nstrictness = \"off\"\n[staleness]\nenabled = false");
        cli.run("ir", "diff", "--left", "absent.json").exited(0);
        cli.run("ir", "check").exited(0);
    }

    @Test
    @Tag("processes")
    void aDiffWithNoVerdictFailsWithItsCause() throws IOException {
        Files.writeString(project.resolve("cut.json"), "{\n\"ir_version\":");

        assertThat(cli.run("ir", "diff", "--left=cut.json", "--right=cut.json").refusal(1))
                .startsWith("Error: cut.json, line 2:");
        assertThat(cli.run("ir", "diff", "--lfet=cut.json").refusal(1)).contains("--lfet");
        assertThat(cli.run("ir", "diff", "--base=--output=x").refusal(1)).contains("git has no");
        assertThat(cli.run(
                                "ir",
                                "diff",
                                "--left",
                                Jar.STORED_IR.toString(),
                                "--domain=com.example.shpo",
                                "--classpath=.")
                        .refusal(1))
                .contains("No element of a domain was found", "com.example.shpo");
    }

    @Test
    @Tag("processes")
    void schemasAndDocsAreGenerated() {
        assertThat(shop.run("schema", "generate", "--format=json")
                        .exited(0)
                        .json()
                        .get("files"))
                .allMatch(file -> Files.exists(project.resolve(file.asString())));
        assertThat(project.resolve(".protean/asyncapi.json"))
                .content()
                .contains("\"asyncapi\": \"3.0.0\"", "\"version\": \"0.");
        assertThat(project.resolve(".protean/schemas/Order/events/OrderPlaced.v1.json"))
                .hasContent(shop.run("schema", "show", "OrderPlaced").exited(0).out());
        assertThat(cli.run("schema", "show", "OrderPlace", "--ir", Jar.STORED_IR.toString())
                        .refusal(1))
                .contains("The nearest is OrderPlaced");
        assertThat(shop.run("docs", "generate").exited(0).out())
                .startsWith("# shop\n")
                .contains("```mermaid", "_OrderPlaced([\"OrderPlaced\"]) --> _StockReservations");
    }

    @Test
    @Tag("processes")
    void checkReportsEveryMistakeAndContactsNoServer() {
        String nobodyThere = "--spring.datasource.url=jdbc:postgresql://127.0.0.1:" + Loopback.freePort() + "/shop";

        JsonNode failed = shop.run(
                        "check",
                        "--format=json",
                        nobodyThere,
                        "--spring.datasource.hikari.maximum-pool-size=2",
                        "--protean.server.concurency=2")
                .exited(1)
                .json();

        assertThat(failed.findValuesAsString("code"))
                .containsOnly("STARTUP_FAILURE", "LOW_POOL_SIZE", "UNHANDLED_EVENT");
        assertThat(failed.at("/diagnostics/0/suggestion").asString()).contains("protean.server.concurrency");
        assertThat(shop.run("check", "--dir", Jar.STORED_IR.getParent().toString(), nobodyThere)
                        .exited(0)
                        .out())
                .contains("Passed");
        assertThat(shop.run("dlq", "list", nobodyThere).refusal(1)).contains("Check spring.datasource");
    }

    @Test
    @Tag("processes")
    void theLoggingFlagsWorkAndLeaveStandardOutputToTheResult() throws IOException {
        Jar diff = cli.with(
                "ir", "diff", "--format=json", "--left", Jar.STORED_IR.toString(), "--right", Jar.STORED_IR.toString());
        Files.writeString(project.resolve("log.xml"), """
                <configuration>
                  <appender name="own" class="ch.qos.logback.core.ConsoleAppender"><encoder><pattern>own: %m%n</pattern></encoder></appender>
                  <root level="debug"><appender-ref ref="own"/></root>
                </configuration>
                """);

        Jar.Result inJson = diff.run("--log-level=DEBUG", "--log-format=json").exited(0);

        assertThat(inJson.json().get("status").asString()).isEqualTo("unchanged");
        assertThat(inJson.err())
                .contains("\"message\":\"Running protean ir diff\"")
                .doesNotContain("\"logger_name\":\"org.");
        assertThat(diff.in(Map.of("PROTEAN_LOG_LEVEL", "DEBUG"))
                        .run("--log-format=json")
                        .exited(0)
                        .err())
                .contains("Running protean ir diff");
        assertThat(diff.run("--log-config=log.xml", "--log-level=ERROR")
                        .exited(0)
                        .err())
                .contains("own: Running", "are ignored");
        assertThat(diff.run("--log-config=absent.xml").refusal(1)).contains("absent.xml");
        assertThat(cli.run("check", "--log-level=LOUD").refusal(2)).contains("--log-level");
    }

    @Test
    @Tag("processes")
    void aBrokenConfigurationFileGetsNoStackTrace() throws IOException {
        Files.writeString(project.resolve("application.yml"), "protean:\n  schema: [\n");

        assertThat(shop.run("ir", "show").refusal(1)).contains("line 3");
    }

    @Test
    @Tag("processes")
    void itExplainsAndCompletesItself() {
        assertThat(shop.run("dlq", "purge", "--help").exited(0).out()).contains("--yes", "--log-level");
        assertThat(shop.run("completion").exited(0).out())
                .contains("_picocli_protean_ir_diff", "--fail-on", "\"console\"");
        assertThat(cli.run("dlq", "list", "--limit=0").refusal(2)).contains("Give 1 to 1000");
        assertThat(cli.run("dlq", "list").refusal(1)).contains("java -jar app.jar protean");
    }

    private void configure(String toml) throws IOException {
        Files.writeString(Files.createDirectories(project.resolve(".protean")).resolve("config.toml"), toml);
    }

    /** Saves the shop's IR with one event changed, as a redirect in Windows PowerShell would. */
    private void store(String file, Consumer<ObjectNode> changeFields) throws IOException {
        JsonNode ir = JsonMapper.shared().readTree(Jar.STORED_IR);
        changeFields.accept(ir.withObject(ORDER_PAID));
        Files.createDirectories(project.resolve(file).getParent());
        Files.writeString(
                project.resolve(file), "\uFEFF" + ir.toPrettyString().replace("\n", "\r\n"), StandardCharsets.UTF_16LE);
    }

    @Test
    void theCommandsOwnJarCanReadKotlin() throws IOException {
        try (JarFile jar = new JarFile(Jar.CLI.toFile())) {
            assertThat(jar.stream().map(JarEntry::getName))
                    .anyMatch(name -> name.contains("jackson-module-kotlin"))
                    .anyMatch(name -> name.contains("kotlin-reflect"));
        }
    }
}
