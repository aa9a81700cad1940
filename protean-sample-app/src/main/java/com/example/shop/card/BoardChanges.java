package com.example.shop.card;

import io.protean.Projections;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.context.event.ContextClosedEvent;
import org.springframework.context.event.EventListener;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.servlet.mvc.method.annotation.SseEmitter;

/** Tells each open page when the board has changed, whichever replica the change went through. */
@RestController
class BoardChanges {

    /** The browser then connects again, and a page that has gone without a word is forgotten. */
    private static final Duration CONNECTION_LASTS = Duration.ofMinutes(5);

    private final Projections projections;
    private final Set<SseEmitter> pages = ConcurrentHashMap.newKeySet();

    BoardChanges(Projections projections) {
        this.projections = projections;
    }

    @GetMapping("/board/changes")
    SseEmitter changes() {
        SseEmitter page = new SseEmitter(CONNECTION_LASTS.toMillis());
        Projections.Watch watch = projections.watch(Board.class, change -> send(page));
        page.onTimeout(page::complete);
        page.onError(gone -> page.complete());
        page.onCompletion(() -> {
            watch.close();
            pages.remove(page);
        });
        pages.add(page);
        // The page's first read follows this, and so misses nothing that came before the watch.
        send(page);
        return page;
    }

    /** A graceful shutdown would otherwise wait for every open page. */
    @EventListener(ContextClosedEvent.class)
    void disconnect() {
        pages.forEach(SseEmitter::complete);
    }

    private void send(SseEmitter page) {
        try {
            page.send(SseEmitter.event().reconnectTime(1000).data("changed"));
        } catch (IOException | IllegalStateException gone) {
            // The server ends the request, which closes the watch.
            pages.remove(page);
        }
    }
}
