package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.annotation.Projection;
import io.protean.test.Contracts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.annotation.Profile;

/** What a build sees when the stored IR is not the domain's. */
class ContractFailuresTest {
    private static final String UPDATE = "protean.test.update-ir";
    private static final String BASE = "protean.test.ir-base";

    @TempDir
    Path directory;

    private String fresh;

    /** It is among the tests, and so no part of the shop's contracts. */
    @Projection
    @Profile("contract-failures")
    static class OnlyInTests {
        String id;
    }

    @BeforeEach
    void readStoredIr() throws IOException {
        fresh = Files.readString(Jar.STORED_IR);
        System.setProperty("spring.profiles.active", "contract-failures");
    }

    @AfterEach
    void forgetProperties() {
        Stream.of(UPDATE, BASE, "spring.profiles.active").forEach(System::clearProperty);
    }

    @Test
    void aStaleFileFailsUntilItIsWrittenAgain() throws IOException {
        store(fresh.replace("mustHaveItems", "needsItems"));

        assertThatThrownBy(this::verify).isInstanceOf(AssertionError.class).hasMessageContainingAll("is stale", UPDATE);
        System.setProperty(UPDATE, "true");
        verify();
        assertThat(directory.resolve("ir.json")).hasContent(fresh);
    }

    @Test
    void aBreakingChangeFailsAndIsNotWrittenOver() throws IOException {
        store(fresh.replace("\"reason\"", "\"motive\""));
        System.setProperty(UPDATE, "true");

        assertThatThrownBy(this::verify)
                .isInstanceOf(AssertionError.class)
                .hasMessageContainingAll("field_removed", "motive", "Fix: ");
        assertThat(directory.resolve("ir.json")).content().contains("motive");
        Files.writeString(directory.resolve("config.toml"), "compatibility.strictness = 'warn'");
        verify();
    }

    @Test
    void aFreshFileIsStillJudgedAgainstGit() throws IOException {
        Jar git = new Jar(
                directory,
                List.of(
                        "git",
                        "-c",
                        "user.name=Test",
                        "-c",
                        "user.email=test@example.com",
                        "-c",
                        "commit.gpgsign=false"));
        store(fresh.replace("\"reason\"", "\"motive\""));
        git.run("init").exited(0);
        git.run("add", ".").exited(0);
        git.run("commit", "--no-verify", "--message=Release").exited(0);
        store(fresh);

        assertThatThrownBy(this::verify).hasMessageContaining("motive");
        git.run("commit", "--no-verify", "--all", "--message=Break").exited(0);
        verify();
        System.setProperty(BASE, "HEAD~1");
        assertThatThrownBy(this::verify).hasMessageContaining("motive");
        System.setProperty(BASE, "origin/main");
        assertThatThrownBy(this::verify).hasMessageContaining("Fetch that commit");
    }

    private void verify() {
        Contracts.verify(ShopApplication.class, directory);
    }

    private void store(String ir) throws IOException {
        Files.writeString(directory.resolve("ir.json"), ir);
    }
}
