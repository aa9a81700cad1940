package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.protean.SubscriptionType;
import io.protean.Subscriptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;

/** An operator at the Observatory, in a real browser. */
@Tag("processes")
class ObservatoryPageTest {
    private static final String MARKUP = "<img src=x onerror=\"document.title='hit'\"><b>Zoë</b>";

    @RegisterExtension
    static final RunningShops.Starter SHOPS = new RunningShops.Starter();

    @Test
    void repairsADeadLetterAndSeesMarkupAsText() throws IOException {
        Browser.assumeInstalled();
        RunningShops.Shop running = RunningShops.alone(
                SubscriptionType.STREAM,
                "--management.endpoints.web.exposure.include=prometheus,protean",
                "--management.endpoint.protean.access=unrestricted",
                "--protean.server.stream-subscription.max-retries=0");
        ShopClient shop = running.client();
        String address =
                "http://127.0.0.1:" + running.application().getEnvironment().getProperty("local.server.port");
        try (var closing = running.application();
                Browser page = Browser.open(address + "/actuator/protean#dead-letters")) {
            String customer = shop.post("/customers", Map.of("name", MARKUP, "email", "zoe@example.com"))
                    .id();
            awaitText(page, "There are no dead letters");
            shop.placeOrder(customer, "oolong", 2, "4.50").id();
            awaitText(page, "Inventory oolong does not exist");

            page.find(".letter summary").click();
            awaitText(page, "\"productId\": \"oolong\"");
            String trace = page.find(".letter details a").getDomProperty("href");
            shop.put("/inventory/oolong", Map.of("quantity", 5));
            page.find(".letter [data-action=replay]").click();

            shop.eventually("/inventory/oolong", "/reserved", 2);
            awaitText(page, "There are no dead letters");
            page.driver().get(trace);
            eventually().until(() -> page.find(".tree li li li h2").getText().equals("StockReserved"));

            page.driver().get(address + "/actuator/protean#history?aggregate=Customer&id=" + customer);
            awaitText(page, MARKUP.replace("\"", "\\\""));
            assertThat(page.evaluate("return document.querySelectorAll('main img, main b').length"))
                    .isEqualTo(0L);

            pausesAndLooksAtWhatIsHeld(page, running.application().getBean(Subscriptions.class));

            eventually()
                    .untilAsserted(() -> page.find("nav a[href='#projections']").click());
            eventually()
                    .untilAsserted(() ->
                            page.find("[data-projector$=OrderSummaries] button").click());
            page.find("dialog button.red").click();
            awaitText(page, "The last rebuild is done");

            Map.of(
                            "flow",
                            "handler.completed",
                            "subscriptions",
                            "shop::order:backfill",
                            "domain",
                            "PaymentDeadline",
                            "overview",
                            "Handler latency")
                    .forEach((view, text) -> {
                        shop.newCustomer();
                        eventually()
                                .untilAsserted(() ->
                                        page.find("nav a[href='#" + view + "']").click());
                        awaitText(page, text);
                    });
            assertThat(page.driver().manage().logs().get("browser").getAll()).isEmpty();
            Files.write(Path.of("target", "observatory.png"), page.driver().getScreenshotAs(OutputType.BYTES));

            // Another site's form can reach the route, and must get nowhere.
            page.driver()
                    .get(
                            "data:text/html,<form method=post action='" + address
                                    + "/actuator/protean/rebuild?subscription=other_shop.Board'></form><script>document.forms[0].submit()</script>");
            eventually()
                    .until(() -> String.valueOf(page.driver().getCurrentUrl()).startsWith("http"));
            assertThat(shop.get("/actuator/protean/projections").body().findValues("done"))
                    .hasSize(1);
            assertThat(shop.http().get("/actuator/prometheus").body())
                    .contains(
                            "protean_command_duration_seconds_bucket{",
                            "protean_subscription_consumer_lag{",
                            "protean_subscription_dlq_routed_total{",
                            "protean_outbox_pending_count{",
                            "protean_engine_up 1")
                    .contains(AlertRulesTest.metricsOfTheRules());
        }
    }

    private static void pausesAndLooksAtWhatIsHeld(Browser page, Subscriptions subscriptions) {
        eventually()
                .untilAsserted(() -> page.find("nav a[href='#subscriptions']").click());
        eventually()
                .untilAsserted(() -> page.find("[data-subscription$=Board] [data-action=pause]")
                        .click());
        page.find("dialog button.red").click();
        awaitText(page, "Paused since");
        eventually().untilAsserted(() -> page.find("[data-action=resume]").click());
        eventually().until(() -> !subscriptions.isPaused("other_shop.Board"));

        // The order's payment deadline waits there.
        eventually().untilAsserted(() -> page.find("nav a[href='#held']").click());
        awaitText(page, "Its time");
        eventually().untilAsserted(() -> page.find("[data-action=give-up]").click());
        page.find("dialog button.red").click();
        awaitText(page, "Nothing is held");
        eventually()
                .untilAsserted(() -> page.find("nav a[href='#dead-letters']").click());
        awaitText(page, "By cause");
        eventually().untilAsserted(() -> page.find("table [data-action=replay]").click());
        page.find("dialog button.red").click();
        awaitText(page, "There are no dead letters");
    }

    private static void awaitText(Browser page, String text) {
        eventually()
                .untilAsserted(
                        () -> assertThat((String) page.evaluate("return document.querySelector('main').textContent"))
                                .contains(text));
    }

    private static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(30)).ignoreExceptionsInstanceOf(WebDriverException.class);
    }
}
