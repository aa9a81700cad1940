package com.example.shop.loyalty;

import com.example.shop.customer.AssignLoyaltyTier;
import com.example.shop.customer.Customer;
import com.example.shop.customer.LoyaltyTier;
import com.example.shop.customersummary.CustomerSummary;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.Priority;
import io.protean.Q;
import io.protean.exception.ProteanException;
import java.math.BigDecimal;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.ExitCodeGenerator;
import org.springframework.context.annotation.Profile;
import org.springframework.stereotype.Component;

/** Gives every customer the tier that their spending has earned. It can be run again at any time. */
@Component
@Profile("migration")
class LoyaltyTierMigration implements ApplicationRunner, ExitCodeGenerator {

    private static final Logger logger = LoggerFactory.getLogger(LoyaltyTierMigration.class);
    private static final String NAME = "loyalty-tiers";
    private static final int CUSTOMERS_PER_REPORT = 100;

    private final Domain domain;
    private final DomainRepository<Customer> customers;
    private final DomainRepository<CustomerSummary> summaries;
    private long walked;
    private long errors;

    LoyaltyTierMigration(
            Domain domain, DomainRepository<Customer> customers, DomainRepository<CustomerSummary> summaries) {
        this.domain = domain;
        this.customers = customers;
        this.summaries = summaries;
    }

    @Override
    public void run(ApplicationArguments arguments) {
        if (!isUnderstood(arguments)) {
            logger.error("Nothing was changed. The usage is: --shop.migrate={} [--dry-run]", NAME);
            errors++;
            return;
        }
        long total = customers.count(Q.all());
        logger.info("Found {} customers to migrate", total);
        if (arguments.containsOption("dry-run")) {
            logger.info("This is a dry run, so nothing is changed");
        } else {
            Priority.LOW.run(() -> customers.stream(Q.all()).forEach(customer -> migrate(customer, total)));
            logger.info("Migration complete: {} migrated, {} errors", walked - errors, errors);
        }
    }

    @Override
    public int getExitCode() {
        return errors == 0 ? 0 : 1;
    }

    /** A misspelt --dry-run must not run the real thing. Options with a dot are Spring's properties. */
    private static boolean isUnderstood(ApplicationArguments arguments) {
        return List.of(NAME).equals(arguments.getOptionValues("shop.migrate"))
                && arguments.getNonOptionArgs().isEmpty()
                && arguments.getOptionNames().stream()
                        .allMatch(option -> option.contains(".") || option.equals("dry-run"));
    }

    private void migrate(Customer customer, long total) {
        try {
            BigDecimal spend = summaries
                    .findById(customer.id())
                    .map(CustomerSummary::getLifetimeSpend)
                    .orElse(BigDecimal.ZERO);
            domain.process(new AssignLoyaltyTier(customer.id(), LoyaltyTier.earnedBy(spend)));
        } catch (ProteanException failure) {
            errors++;
            logger.error("Could not migrate customer {}", customer.id(), failure);
        }
        if (++walked % CUSTOMERS_PER_REPORT == 0 || walked == total) {
            logger.info("Progress: {}/{} ({} errors)", walked, total, errors);
        }
    }
}
