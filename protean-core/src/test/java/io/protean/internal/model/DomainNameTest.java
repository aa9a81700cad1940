package io.protean.internal.model;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DomainNameTest {

    @ParameterizedTest
    @CsvSource({
        "My Shop, my_shop, MyShop",
        "MyShop, myshop, MyShop",
        "order-mgmt, order_mgmt, OrderMgmt",
        "HTTPApi, httpapi, HttpApi",
        "Café.v2, cafe_v2, CafeV2"
    })
    void isSpeltAsPythonServicesSpellIt(String name, String normalized, String camel) {
        assertThat(DomainName.of(name)).isEqualTo(new DomainName(normalized, camel));
    }
}
