package io.protean.test;

import org.springframework.boot.test.autoconfigure.TestSliceTestContextBootstrapper;

/** Finds the application, and applies {@link ProteanTest#properties}. */
final class SliceBootstrapper extends TestSliceTestContextBootstrapper<ProteanTest> {}
