package io.mendcast.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static java.util.Map.entry;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import io.mendcast.testkit.Needs;
import java.io.File;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchitectureTest {
  /** Each module's package, and those that it may use. The command line may use them all. */
  private static final Map<String, List<String>> MAY_USE =
      Map.ofEntries(
          entry("text", List.of()),
          entry("codec", List.of()),
          entry("fec", List.of()),
          entry("vector", List.of("fec")),
          entry("selection", List.of()),
          entry("protocol", List.of()),
          entry("sender", List.of("codec", "fec", "selection", "protocol")),
          entry("receiver", List.of("codec", "fec", "protocol")),
          entry("proxy", List.of("protocol")),
          entry("concealment", List.of("codec")),
          entry("encoder", List.of("codec", "protocol")),
          entry("transport", List.of("protocol", "text")),
          entry("input", List.of("encoder", "transport", "protocol", "codec", "text")),
          entry("web", List.of("transport", "protocol", "codec", "text")),
          entry("discovery", List.of("transport", "text")),
          entry(
              "runtime",
              List.of(
                  "input",
                  "web",
                  "discovery",
                  "sender",
                  "receiver",
                  "proxy",
                  "concealment",
                  "encoder",
                  "transport",
                  "protocol",
                  "codec",
                  "selection",
                  "text")),
          entry(
              "simulator",
              List.of(
                  "input",
                  "sender",
                  "receiver",
                  "proxy",
                  "concealment",
                  "encoder",
                  "protocol",
                  "codec",
                  "selection")),
          entry(
              "api",
              List.of(
                  "runtime",
                  "input",
                  "sender",
                  "receiver",
                  "transport",
                  "protocol",
                  "vector",
                  "text")));

  /** More than this in a package, and its parts no longer show. */
  private static final int MAX_FILES = 20;

  private static final String[] ENGINES =
      packages(
          Stream.of(
              "codec",
              "fec",
              "selection",
              "protocol",
              "sender",
              "receiver",
              "proxy",
              "concealment",
              "encoder"));

  private static final Pattern IO_TYPES =
      Pattern.compile(
          """
          io\\.netty\\..*
          | java\\.nio\\.(file|channels)\\..*
          | java\\.io\\.(File.*|RandomAccessFile|Console)
          | java\\.net\\.(?!Inet[46]?Address|InetSocketAddress|SocketAddress|UnknownHostException).*
          | java\\.lang\\.(Thread|Runtime|Process.*)
          | java\\.util\\.(Timer|concurrent\\.(.*Executor.*|ForkJoin.*|.*Future|locks\\..*))
          | java\\.time\\.(Clock|InstantSource)
          | com\\.google\\.common\\.base\\.(Stopwatch|Ticker)
          """,
          Pattern.COMMENTS);

  /** Members of otherwise harmless types that read a clock, start threads or look names up. */
  private static final Pattern IO_MEMBERS =
      Pattern.compile(
          """
          java\\.lang\\.System\\.(nanoTime|currentTimeMillis|in|out|err|exit)
          | java\\.time\\.\\w+\\.now
          | java\\..*\\.(parallel\\w*|sleep|wait)
          | java\\.net\\.Inet\\w+\\.(getByName|getAllByName|getLocalHost|get\\w*HostName)
          """,
          Pattern.COMMENTS);

  private static final DescribedPredicate<JavaClass> IO_TYPE =
      describe("do I/O", type -> IO_TYPES.matcher(type.getName()).matches());

  private static final DescribedPredicate<JavaAccess<?>> IO_MEMBER =
      describe(
          "it does I/O",
          access ->
              IO_MEMBERS
                  .matcher(access.getTargetOwner().getName() + "." + access.getName())
                  .matches());

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(
              place -> !place.contains("test-classes") && !place.contains("/io/mendcast/testkit/"))
          .importPackages("io.mendcast");

  @Test
  void everyClassBelongsToAKnownModule() {
    classes()
        .should()
        .resideInAnyPackage(packages(Stream.concat(MAY_USE.keySet().stream(), Stream.of("cli"))))
        .check(PRODUCT);
  }

  @Test
  void modulesUseOnlyWhatTheyMay() {
    MAY_USE.forEach(
        (module, others) ->
            noClasses()
                .that()
                .resideInAnyPackage(packages(Stream.of(module)))
                .should()
                .dependOnClassesThat(
                    resideInAnyPackage("io.mendcast..")
                        .and(
                            not(
                                resideInAnyPackage(
                                    packages(Stream.concat(others.stream(), Stream.of(module)))))))
                .allowEmptyShould(true)
                .check(PRODUCT));
  }

  @Test
  void noPackagesDependOnEachOtherInACircle() {
    slices().matching("io.mendcast.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void everyPackageIsSmallAndSaysWhatItIsFor() throws IOException {
    Map<Path, List<Path>> packages = sourcesByFolder();

    assertThat(packages).hasSizeGreaterThan(MAY_USE.size());
    packages.forEach(
        (folder, files) ->
            assertThat(files)
                .as(folder.toString())
                .hasSizeLessThanOrEqualTo(MAX_FILES)
                .contains(folder.resolve("package-info.java")));
  }

  @Test
  void theTourOfTheCodeListsEveryPackageAndNamesOnlyClassesThatExist() throws IOException {
    String tour = Files.readString(Needs.checkout().resolve("docs/internals/code-tour.md"));
    Set<String> listed = new TreeSet<>();
    // A row of its table: | `module` | `root package` | `parts`, ... | job |
    Matcher row = Pattern.compile("(?m)^\\| `([a-z-]+)` \\| `(\\w+)` \\|([^|]*)").matcher(tour);
    while (row.find()) {
      String root = row.group(1) + "/src/main/java/io/mendcast/" + row.group(2);
      listed.add(root);
      quoted("[\\w/]+", row.group(3)).forEach(part -> listed.add(root + "/" + part));
    }
    Set<String> folders = new TreeSet<>();
    for (Path folder : sourcesByFolder().keySet()) {
      String name = Needs.checkout().relativize(folder).toString().replace('\\', '/');
      folders.add(name);
      folders.add(name.replaceFirst("(/io/mendcast/\\w+).*", "$1"));
    }

    assertThat(listed).containsExactlyInAnyOrderElementsOf(folders);
    assertThat(quoted("[a-z][a-z0-9.]*\\.[A-Z]\\w+", tour))
        .isNotEmpty()
        .allMatch(name -> PRODUCT.contain("io.mendcast." + name));
  }

  @Test
  void onlyTransportKnowsNetty() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.mendcast.transport..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.netty..")
        .check(PRODUCT);
  }

  @Test
  void onlyCaptureKnowsTheEncoderAmongTheInputs() {
    noClasses()
        .that()
        .resideInAPackage("io.mendcast.input..")
        .and()
        .resideOutsideOfPackage("io.mendcast.input.capture..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("io.mendcast.encoder..")
        .check(PRODUCT);
  }

  @Test
  void oneClassStartsEachOtherProgram() {
    assertThat(
            PRODUCT.stream()
                .filter(
                    type ->
                        type.getConstructorCallsFromSelf().stream()
                            .anyMatch(
                                call -> call.getTargetOwner().isEquivalentTo(ProcessBuilder.class)))
                .map(JavaClass::getSimpleName))
        .containsExactlyInAnyOrder(
            "Ffmpeg", "VlcDecoder", "LibraryProof", "BrowserOpener", "Monitor", "ThisHost");
  }

  @Test
  void enginesDoNoIo() {
    doNoIo(resideInAnyPackage(ENGINES)).check(PRODUCT);
  }

  @ParameterizedTest
  @ValueSource(classes = {UsesClock.class, UsesFile.class, UsesSocket.class, UsesThread.class})
  void theRuleCatches(Class<?> offender) {
    assertThat(breaksTheRule(offender)).isTrue();
  }

  @Test
  void theRuleAllowsAnAddressAsAValue() {
    assertThat(breaksTheRule(HoldsAddress.class)).isFalse();
  }

  private static List<String> quoted(String pattern, String text) {
    return Pattern.compile("`(" + pattern + ")`")
        .matcher(text)
        .results()
        .map(m -> m.group(1))
        .toList();
  }

  /** Returns the source files of all modules, also of those that are not shipped. */
  private static Map<Path, List<Path>> sourcesByFolder() throws IOException {
    Map<Path, List<Path>> byFolder = new TreeMap<>();
    for (File module : Needs.checkout().toFile().listFiles()) {
      Path sources = module.toPath().resolve("src/main/java");
      if (Files.isDirectory(sources)) {
        try (Stream<Path> files = Files.walk(sources)) {
          byFolder.putAll(files.filter(Files::isRegularFile).collect(groupingBy(Path::getParent)));
        }
      }
    }
    return byFolder;
  }

  private static boolean breaksTheRule(Class<?> type) {
    JavaClasses imported = new ClassFileImporter().importClasses(type);
    return doNoIo(belongToAnyOf(type)).evaluate(imported).hasViolation();
  }

  private static ArchRule doNoIo(DescribedPredicate<JavaClass> which) {
    return noClasses()
        .that(which)
        .should()
        .dependOnClassesThat(IO_TYPE)
        .orShould()
        .accessTargetWhere(IO_MEMBER)
        .because("the simulator runs the same classes on a virtual clock and network");
  }

  private static String[] packages(Stream<String> modules) {
    return modules.map(module -> "io.mendcast." + module + "..").toArray(String[]::new);
  }

  static class UsesClock {
    LongSupplier clock = System::nanoTime;
  }

  static class UsesFile {
    boolean exists = new File("x").exists();
  }

  static class UsesSocket {
    void open() throws IOException {
      new DatagramSocket().close();
    }
  }

  static class UsesThread {
    void start() {
      new Thread().start();
    }
  }

  record HoldsAddress(InetSocketAddress address) {}
}
