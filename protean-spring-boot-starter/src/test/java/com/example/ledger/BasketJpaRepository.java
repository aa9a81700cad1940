package com.example.ledger;

import java.util.UUID;
import org.springframework.data.jpa.repository.JpaRepository;

public interface BasketJpaRepository extends JpaRepository<Basket, UUID> {}
