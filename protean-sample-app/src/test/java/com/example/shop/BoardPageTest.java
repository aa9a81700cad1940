package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;

/** Two people at the board, each in a browser of their own and on a replica of their own. */
@Tag("processes")
class BoardPageTest extends InBothModes {
    private static final String MARKUP = "<img src=x onerror=alert(1)> & tea";

    private String card;

    @BeforeAll
    static void needsABrowser() {
        Browser.assumeInstalled();
    }

    @Test
    void eachSeesTheOthersChangesAndCanUndoTheirOwn() throws IOException {
        RunningShops.Shop replica = RunningShops.replicaOf(running);
        try (var closing = replica.application();
                Browser one = boardOf(running, "Zoë");
                Browser two = boardOf(replica, "two")) {
            one.find("#new-title").sendKeys(MARKUP, Keys.ENTER);
            card = "article[data-id='"
                    + eventually()
                            .until(
                                    () -> two.evaluate(
                                            "return [...document.querySelectorAll('article')].find(card => card.dataset.title === arguments[0])?.dataset.id",
                                            MARKUP),
                                    Objects::nonNull)
                    + "']";
            awaitCard(MARKUP + " in To pack", one, two);

            one.find(card + " .title").sendKeys(Keys.chord(Keys.CONTROL, "a"), "Green tea");
            two.find(card + " option[value='Packed']").click();
            awaitCard(MARKUP + " in Packed", two);
            eventually().until(() -> String.valueOf(cardIn(one)).endsWith("Packed"));
            one.find(card + " .title").sendKeys(Keys.ENTER);
            awaitCard("Green tea in Packed", one, two);

            two.find("#undo").click();
            awaitCard("Green tea in To pack", one, two);

            two.find(card + " .title").sendKeys(Keys.chord(Keys.CONTROL, "a"), "Too late");
            one.find(card + " .title").sendKeys(Keys.chord(Keys.CONTROL, "a"), "Black tea", Keys.ENTER);
            eventually().until(() -> shop.get("/cards").body().toString().contains("Black tea"));
            two.find(card + " .title").sendKeys(Keys.ENTER);
            eventually()
                    .until(() -> two.find("#problem").getText().contains("changed the card's title to \"Black tea\""));
            awaitCard("Black tea in To pack", one, two);

            two.find(card + " .history").click();
            one.find(card + " .delete").click();
            awaitCard(null, one, two);
            one.find("#undo").click();
            awaitCard("Black tea in To pack", one, two);

            eventually()
                    .untilAsserted(() -> assertThat(two.find("#history ol").getText())
                            .containsSubsequence(
                                    "Zoë added \"" + MARKUP,
                                    "two moved it to Packed",
                                    "Zoë renamed it to \"Green tea\"",
                                    "two moved it to To pack",
                                    "Zoë deleted it",
                                    "Zoë restored it"));
            assertThat(two.evaluate("return document.images.length")).isEqualTo(0L);
            // A page that polled would go on asking while nothing changes.
            await().atMost(Duration.ofSeconds(30))
                    .pollInterval(Duration.ofMillis(1500))
                    .until(() -> readsOf(two), unchanged());
            Files.write(Path.of("target", "board.png"), two.driver().getScreenshotAs(OutputType.BYTES));
        }
    }

    private static Browser boardOf(RunningShops.Shop shop, String user) {
        Browser browser = Browser.open(
                "http://127.0.0.1:" + shop.application().getEnvironment().getProperty("local.server.port") + "/board");
        browser.find("#user").sendKeys(Keys.chord(Keys.CONTROL, "a"), user);
        return browser;
    }

    private static Object readsOf(Browser browser) {
        return browser.evaluate(
                "return performance.getEntriesByType('resource').filter(read => read.name.endsWith('/cards')).length");
    }

    private static Predicate<Object> unchanged() {
        AtomicReference<Object> last = new AtomicReference<>();
        return reads -> reads.equals(last.getAndSet(reads));
    }

    private Object cardIn(Browser browser) {
        return browser.evaluate("""
                const card = document.querySelector(arguments[0]);
                return card && card.querySelector('.title').value + ' in ' + card.closest('section').firstChild.textContent
                """, card);
    }

    private void awaitCard(String expected, Browser... browsers) {
        eventually()
                .untilAsserted(
                        () -> assertThat(browsers).extracting(this::cardIn).containsOnly(expected));
    }

    private static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(30));
    }
}
