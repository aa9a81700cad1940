package io.protean.starter;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Script;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadLocalRandom;
import org.springframework.boot.SpringApplication;
import org.springframework.core.env.Environment;

/** The ledger in a process of its own. A deposit's note can make its handlers pause, or kill the process. */
public final class LedgerNode {

    static final String HALT = "halt";
    static final String HALT_IN_PROJECTOR = "halt in projector";
    static final String PAUSE_IN_HANDLER = "pause in handler";
    static final String PAUSE_IN_PROJECTOR = "pause in projector";
    static final String PAUSED = "The handler has paused";

    /** With this property, both handlers fail while its file exists, and mostly on notes that are {@link #UNLUCKY}. */
    static final String OUTAGE_FILE = "ledger.outage-file";

    static final String UNLUCKY = "n\\d*[05]99";
    static final String PARTNER_IS_DOWN = "The partner is down";

    private static final CountDownLatch RESUME = new CountDownLatch(1);

    private LedgerNode() {}

    /** Sets the script before any handler can run. */
    static class Faults {
        Faults(Script script, Environment settings) {
            Optional<Path> outage =
                    Optional.ofNullable(settings.getProperty(OUTAGE_FILE)).map(Path::of);
            script.inEventHandler = (event, metadata) -> {
                outage.ifPresent(file -> callPartner(event, file));
                if (HALT.equals(event.note())) {
                    Runtime.getRuntime().halt(1);
                }
                pauseIf(PAUSE_IN_HANDLER.equals(event.note()));
            };
            script.inProjector = (event, metadata) -> {
                outage.ifPresent(file -> callPartner(event, file));
                if (HALT_IN_PROJECTOR.equals(event.note())) {
                    Runtime.getRuntime().halt(1);
                }
                pauseIf(PAUSE_IN_PROJECTOR.equals(event.note()));
            };
        }
    }

    public static void main(String[] args) throws IOException {
        new SpringApplication(LedgerApplication.class, Faults.class).run(args);
        while (System.in.read() >= 0) {
            RESUME.countDown();
        }
        // The test's end of the pipe has closed, so the test is gone.
        Runtime.getRuntime().halt(0);
    }

    private static void callPartner(Account.Deposited event, Path outage) {
        if (Files.exists(outage)) {
            throw new IllegalStateException(PARTNER_IS_DOWN);
        }
        if (event.note().matches(UNLUCKY) && ThreadLocalRandom.current().nextInt(5) > 0) {
            throw new IllegalStateException("Bad luck");
        }
    }

    private static void pauseIf(boolean condition) {
        if (condition) {
            System.out.println(PAUSED);
            Threads.waitFor(RESUME);
        }
    }
}
