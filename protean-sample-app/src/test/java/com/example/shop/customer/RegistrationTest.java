package com.example.shop.customer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.shop.customersummary.CustomerSummary;
import io.protean.DomainRepository;
import io.protean.exception.InvalidOperationException;
import io.protean.test.ProteanTest;
import io.protean.test.TestEngine;
import java.util.UUID;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.context.ApplicationContext;

/** The tests use one id and one address, since each starts with an empty domain. */
@ProteanTest
class RegistrationTest {
    private static final UUID ZOE = UUID.randomUUID();

    @Autowired
    Customers customers;

    @Test
    void aNewCustomerGetsASummary(
            @Autowired TestEngine engine, @Autowired DomainRepository<CustomerSummary> summaries) {
        customers.register(new RegisterCustomer(ZOE, "Zoë", "zoe@example.com"));

        engine.awaitIdle();

        assertThat(summaries.get(ZOE).getName()).isEqualTo("Zoë");
    }

    @Test
    void anAddressCanBeRegisteredOnlyOnce() {
        customers.register(new RegisterCustomer(ZOE, "Zoë", "zoe@example.com"));

        assertThatThrownBy(() -> customers.register(new RegisterCustomer(null, "Twin", "ZOE@example.com")))
                .isInstanceOf(InvalidOperationException.class);
    }

    /** The shop's clock is a bean of its application class, and so is in the slice. Its controllers are not. */
    @Test
    void theSliceHasNoControllerAndNoDataSource(@Autowired ApplicationContext context) {
        assertThat(context.getBeanNamesForType(CustomerController.class)).isEmpty();
        assertThat(context.getBeanNamesForType(DataSource.class)).isEmpty();
    }
}
