package com.example.shop.customersummary;

import com.example.shop.customer.LoyaltyTier;
import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Customers and orders are separate streams, so a summary may count an order before it learns the customer's name. */
@Entity
@Table(name = "customer_summaries")
@Projection
public class CustomerSummary {

    @Id
    private UUID id;

    private @Nullable String name;
    private @Nullable String email;
    private long orderCount;
    private BigDecimal lifetimeSpend = BigDecimal.ZERO;

    @Enumerated(EnumType.STRING)
    private @Nullable LoyaltyTier loyaltyTier;

    protected CustomerSummary() {}

    CustomerSummary(UUID id) {
        this.id = id;
    }

    void identify(String name, String email) {
        this.name = name;
        this.email = email;
    }

    void countOrder(BigDecimal total) {
        orderCount++;
        lifetimeSpend = lifetimeSpend.add(total);
    }

    void rank(LoyaltyTier tier) {
        loyaltyTier = tier;
    }

    boolean isIdentified() {
        return name != null;
    }

    public UUID getId() {
        return id;
    }

    public @Nullable String getName() {
        return name;
    }

    public @Nullable String getEmail() {
        return email;
    }

    public long getOrderCount() {
        return orderCount;
    }

    public BigDecimal getLifetimeSpend() {
        return lifetimeSpend;
    }

    public @Nullable LoyaltyTier getLoyaltyTier() {
        return loyaltyTier;
    }
}
