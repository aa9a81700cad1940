package io.protean.starter;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The starter sees every module that an application gets, so the rules between them are checked here. */
class ArchitectureTest {

    private static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(location -> !location.contains("io/protean/test/"))
            .importPackages("io.protean");

    private static final String[] ADAPTERS = {
        "io.protean.internal.jpa..",
        "io.protean.internal.postgres..",
        "io.protean.internal.redis..",
        "io.protean.internal.redisdb.."
    };
    private static final String WIRING = "io.protean.spring..";

    @Test
    void theCoreKnowsNoFrameworkAndNoOuterModule() {
        noClasses()
                .that()
                .resideOutsideOfPackages(ADAPTERS)
                .and()
                .resideOutsideOfPackage(WIRING)
                .and()
                // Only compilers read it.
                .doNotHaveSimpleName("OpenedByKotlinSpring")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(ADAPTERS)
                .orShould()
                .dependOnClassesThat()
                .resideInAnyPackage(WIRING, "org.springframework..", "org.hibernate..", "io.lettuce..")
                .check(PRODUCT);
    }

    @Test
    void adaptersKnowNeitherBootNorTheWiring() {
        noClasses()
                .that()
                .resideInAnyPackage(ADAPTERS)
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(WIRING, "org.springframework.boot..")
                .check(PRODUCT);
    }

    @Test
    void theRedisProviderNeedsNothingButThePublicSpi() {
        noClasses()
                .that()
                .resideInAPackage("io.protean.internal.redisdb")
                .should()
                .dependOnClassesThat(JavaClass.Predicates.resideInAPackage("io.protean..internal..")
                        .and(JavaClass.Predicates.resideOutsideOfPackage("io.protean.internal.redisdb")))
                .check(PRODUCT);
    }

    /** Each area's package-info says the same in words. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            support     |
            model       | support
            observation | support model
            persistence | support model observation
            handling    | support model observation persistence
            contract    | support model observation persistence
            delivery    | support model observation persistence handling
            erasure     | support model observation persistence handling delivery
            runtime     | support model observation persistence handling contract delivery erasure
            memory      | support model observation persistence handling contract delivery erasure runtime
            """)
    void anAreaOfTheCoreUsesOnlyThoseBelowIt(String area, String below) {
        assertUsesOnly("io.protean.internal", area, below);
    }

    @ParameterizedTest
    @CsvSource({
        "connection,",
        "schema, connection",
        "persistence, connection",
        "delivery, connection",
        "erasure, connection"
    })
    void soDoesOneOfThePostgresAdapter(String area, String below) {
        assertUsesOnly("io.protean.internal.postgres", area, below);
    }

    @Test
    void everyInternalPackageIsInAnAreaOrAnAdapterOrTheCommandLine() {
        String areas = "support model observation persistence handling contract delivery erasure runtime memory";
        String others = "jpa postgres sql redis redisdb compatibility docs schema workspace";
        assertThat(PRODUCT.stream()
                        .map(JavaClass::getPackageName)
                        .filter(name -> name.startsWith("io.protean.internal."))
                        .map(name -> name.split("\\.", -1)[3]))
                .containsOnly((areas + " " + others).split(" ", -1));
    }

    /** On the oldest Boot, this finds a call of a method that came later, also where no test makes the call. */
    @Test
    void everyMethodThatIsCalledExists() {
        assertThat(PRODUCT.stream()
                        .flatMap(type -> type.getCodeUnitAccessesFromSelf().stream())
                        .map(JavaAccess::getTarget)
                        .filter(target -> target.getOwner().isFullyImported()
                                && !target.getOwner().getName().matches("java\\..*|\\[.*")))
                .isNotEmpty()
                .allMatch(target -> target.resolveMember().isPresent());
    }

    @Test
    void packagesFormNoCycle() {
        slices().matching("io.(**)").should().beFreeOfCycles().check(PRODUCT);
    }

    @Test
    void packagesAreNamedForConceptsAndAreNullMarked() {
        noClasses().should().resideInAnyPackage("..util..", "..impl..").check(PRODUCT);
        assertThat(PRODUCT).isNotEmpty().allMatch(type -> type.getPackage().isAnnotatedWith(NullMarked.class));
    }

    @Test
    void noPublicSignatureMentionsAnInternalType() {
        assertThat(PRODUCT.stream()
                        .filter(type -> !isInternal(type) && type.getModifiers().contains(JavaModifier.PUBLIC))
                        .flatMap(type -> type.getMembers().stream())
                        .filter(member -> member.getModifiers().contains(JavaModifier.PUBLIC)
                                || member.getModifiers().contains(JavaModifier.PROTECTED)))
                .isNotEmpty()
                .noneMatch(member -> member.getAllInvolvedRawTypes().stream().anyMatch(ArchitectureTest::isInternal));
    }

    private static void assertUsesOnly(String parent, String area, String below) {
        String[] allowed = Stream.of((below == null ? area : area + " " + below).split(" ", -1))
                .map(name -> parent + "." + name + "..")
                .toArray(String[]::new);
        noClasses()
                .that()
                .resideInAPackage(parent + "." + area + "..")
                .should()
                .dependOnClassesThat(JavaClass.Predicates.resideInAPackage(parent + "..")
                        .and(JavaClass.Predicates.resideOutsideOfPackages(allowed)))
                .check(PRODUCT);
    }

    private static boolean isInternal(JavaClass type) {
        return type.getPackageName().contains(".internal");
    }
}
