package com.example.ledger;

import org.springframework.data.jpa.repository.JpaRepository;
import org.springframework.transaction.annotation.Transactional;

public interface AccountJpaRepository extends JpaRepository<Account, String> {

    @Transactional
    void deleteByOwner(String owner);
}
