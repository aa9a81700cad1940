package com.example.pantry;

import io.protean.AggregateRoot;
import io.protean.annotation.Projection;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Version;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** Has one of each kind of JPA mapping that an aggregate or a projection is likely to use. */
@SpringBootApplication
public class PantryApplication {

    /** A plain entity, which the others only refer to. */
    @Entity(name = "Product")
    public static class Product {
        @Id
        int id;

        @ElementCollection
        public Set<String> aliases = new HashSet<>();

        public static Product of(int id) {
            Product product = new Product();
            product.id = id;
            return product;
        }

        public int getId() {
            return id;
        }

        @Override
        public boolean equals(Object other) {
            return other instanceof Product product && product.getId() == id;
        }

        @Override
        public int hashCode() {
            return id;
        }
    }

    @Embeddable
    public record Item(@ManyToOne(fetch = FetchType.LAZY) Product product, int quantity) {}

    @Entity(name = "Shelf")
    public static class Shelf extends AggregateRoot {
        @Id
        public UUID id = UUID.randomUUID();

        @ElementCollection
        public Set<String> tags = new HashSet<>();

        @ElementCollection
        @OrderColumn
        public List<String> steps = new ArrayList<>();

        @ElementCollection
        public Map<Product, Integer> amounts = new HashMap<>();

        @ElementCollection
        public List<Item> items = new ArrayList<>();

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "shelf_id")
        public List<Jar> jars = new ArrayList<>(List.of(new Jar()));
    }

    @Entity(name = "Jar")
    public static class Jar {
        @Id
        public UUID id = UUID.randomUUID();

        @Version
        Long revision;

        public int level;

        @ElementCollection
        public Map<String, Integer> labels = new HashMap<>();

        @ElementCollection
        public List<String> notes = new ArrayList<>();

        @ManyToMany
        public Map<String, Product> contents = new HashMap<>();

        @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
        @JoinColumn(name = "jar_id")
        public Set<Lid> lids = new HashSet<>();
    }

    @Entity(name = "Lid")
    public static class Lid {
        @Id
        @GeneratedValue
        public Long id;
    }

    @Entity(name = "Stocktake")
    @Projection
    public static class Stocktake {
        @Id
        public UUID id = UUID.randomUUID();

        public int count;

        @ManyToOne(fetch = FetchType.LAZY)
        public Product scarcest;

        @ElementCollection
        @OrderBy
        public List<String> names = new ArrayList<>();

        @ElementCollection
        @OrderColumn
        public List<String> ranking = new ArrayList<>();

        @ElementCollection
        public List<String> aisles = new ArrayList<>();

        @ElementCollection
        public Set<String> tags = new HashSet<>();
    }
}
