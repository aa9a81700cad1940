package com.example.ledger;

import org.springframework.data.jpa.repository.JpaRepository;

public interface TallyJpaRepository extends JpaRepository<Tally, String> {}
