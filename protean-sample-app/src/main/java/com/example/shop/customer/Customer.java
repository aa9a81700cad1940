package com.example.shop.customer;

import io.protean.AggregateRoot;
import io.protean.Erasure;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.validation.constraints.NotBlank;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Entity
@Table(name = "customers")
public class Customer extends AggregateRoot {

    @Id
    private UUID id;

    @NotBlank
    private String name;

    @NotBlank
    private String email;

    /** The address in lower case, which is what must be unique. */
    private String emailKey;

    @Enumerated(EnumType.STRING)
    private @Nullable LoyaltyTier loyaltyTier;

    protected Customer() {}

    public Customer(UUID id, String name, String email) {
        this.id = id;
        this.name = name;
        this.email = email;
        this.emailKey = email.toLowerCase(Locale.ROOT);
        raise(new CustomerRegistered(id, name, email));
    }

    void assign(LoyaltyTier tier) {
        if (tier != loyaltyTier) {
            loyaltyTier = tier;
            raise(new LoyaltyTierAssigned(id, tier));
        }
    }

    /** The orders stay, and the address is free for a new registration. */
    void anonymize() {
        name = Erasure.ERASED;
        email = Erasure.ERASED;
        emailKey = id.toString();
    }

    public UUID id() {
        return id;
    }

    String emailKey() {
        return emailKey;
    }

    public String name() {
        return name;
    }

    public String email() {
        return email;
    }
}
