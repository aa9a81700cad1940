package com.example.specimens;

import io.protean.test.internal.specimen.Listing;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.persistence.autoconfigure.EntityScan;

/** Stores the conformance suites' specimens as an application would. */
@SpringBootApplication
@EntityScan(basePackageClasses = Listing.class)
public class SpecimensApplication {}
