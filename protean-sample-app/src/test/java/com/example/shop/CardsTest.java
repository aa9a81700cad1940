package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.shop.ShopClient.Answer;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class CardsTest extends InBothModes {
    private String card;

    @BeforeEach
    void createCard() {
        card = "/cards/"
                + shop.post("/cards", Map.of("title", "Tea", "column", "To pack"), "X-User", "one")
                        .id();
    }

    @Test
    void aRenameAndAMoveAtOneMomentBothSucceedAndOfTwoRenamesOneDoes() {
        assertThat(ShopClient.atOnce(
                        List.of(() -> rename("one", "Tea", "Green tea"), () -> move("two", "To pack", "Packed"))))
                .containsOnly(200);
        assertThat(shop.get(card).body().properties())
                .extracting(Map.Entry::getKey)
                .containsExactly("id", "title", "column");
        assertThat(state()).isEqualTo("Green tea in Packed");

        assertThat(ShopClient.atOnce(
                        List.of(() -> rename("one", "Green tea", "A"), () -> rename("two", "Green tea", "B"))))
                .containsExactlyInAnyOrder(200, 409);
        assertThat(move("one", "To pack", "Packing").status()).isEqualTo(409);
    }

    @Test
    void anUndoTakesBackThatUsersLastCommandAndShowsOnceAsItsInverse() {
        rename("one", "Tea", "Green tea");
        move("two", "To pack", "Packed");
        rename("two", "stale", "refused");

        assertThat(undo("one").status()).isEqualTo(200);

        assertThat(state()).isEqualTo("Tea in Packed");
        JsonNode history = shop.get(card + "/history").body();
        assertThat(history)
                .extracting(entry -> entry.get("type").asString() + " by "
                        + entry.get("user").asString())
                .containsExactly("CreateCard by one", "RenameCard by one", "MoveCard by two", "RenameCard by one");
        assertThat(history.get(3).propertyNames()).containsExactly("type", "user", "time", "data");
        assertThat(history.at("/3/data/title").asString()).isEqualTo("Tea");
    }

    @Test
    void anUndoIsRefusedIfSomeoneHasChangedTheValueOrThereIsNothingToUndo() {
        rename("one", "Tea", "Green tea");
        rename("two", "Green tea", "Black tea");

        assertThat(List.of(undo("one"), undo("stranger")))
                .extracting(Answer::status)
                .containsOnly(409);
        assertThat(state()).isEqualTo("Black tea in To pack");
    }

    @Test
    void aDeletionCanBeUndoneAndAnUndoThatIsSentAgainWithItsKeyIsNoRedo() {
        assertThat(shop.http().send("DELETE", card, "", "X-User", "two").statusCode())
                .isEqualTo(200);
        assertThat(shop.get(card).status()).isEqualTo(404);
        assertThat(undo("one").status()).isEqualTo(409);

        for (int sent = 0; sent < 2; sent++) {
            assertThat(shop.post(card + "/undo", "", "X-User", "two", "Idempotency-Key", card)
                            .status())
                    .isEqualTo(200);
        }

        assertThat(state()).isEqualTo("Tea in To pack");
        assertThat(shop.get(card + "/history").body()).hasSize(3);
        assertThat(shop.get("/cards/" + UUID.randomUUID() + "/history").status())
                .isEqualTo(404);
    }

    private Answer rename(String user, String from, String to) {
        return shop.post(card + "/rename", Map.of("currentTitle", from, "title", to), "X-User", user);
    }

    private Answer move(String user, String from, String to) {
        return shop.post(card + "/move", Map.of("currentColumn", from, "column", to), "X-User", user);
    }

    private Answer undo(String user) {
        return shop.post(card + "/undo", "", "X-User", user);
    }

    private String state() {
        Answer answer = shop.get(card);
        return answer.text("/title") + " in " + answer.text("/column");
    }
}
