package io.mendcast.dist;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.commonmark.node.AbstractVisitor;
import org.commonmark.node.Code;
import org.commonmark.node.Heading;
import org.commonmark.node.Image;
import org.commonmark.node.Link;
import org.commonmark.node.Text;
import org.commonmark.parser.Parser;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Checks the manual's links, the paths that lead into it, and the length of its guide. */
class ManualTest {
  private static final Path ROOT = Needs.checkout();
  private static final Path MANUAL = ROOT.resolve("docs");
  private static final int MAX_GUIDE_WORDS = 5000;
  private static final Set<String> SKIPPED_FOLDERS = Set.of("target", ".git", ".idea");

  /** A path into the manual, in a checkout or where the Debian package installs it. */
  private static final Pattern MANUAL_PATH =
      Pattern.compile(
          "(?:(?<![\\w/.-])(?:\\.\\./)*docs|file:///usr/share/doc/mendcast)/([\\w./-]*\\w)");

  @Test
  void everyLinkLeadsToAFileAndAHeading() throws IOException {
    List<Path> pages = new ArrayList<>(pages(MANUAL));
    pages.addAll(List.of(ROOT.resolve("README.md"), ROOT.resolve("THIRD-PARTY.md")));
    assertThat(pages).flatMap(ManualTest::brokenLinks).isEmpty();
  }

  @Test
  void linksStayInsideTheManualSinceThePackagesCarryNoSources() throws IOException {
    for (Path page : pages(MANUAL)) {
      assertThat(Page.read(page).targets())
          .as("the files that %s links to", page)
          .allMatch(file -> file.startsWith(MANUAL));
    }
    assertThat(Page.read(ROOT.resolve("THIRD-PARTY.md")).links())
        .as("relative links in the notices, which the jar carries alone")
        .isEmpty();
  }

  @Test
  void everyFileOfTheManualCanBeReachedFromItsIndex() throws IOException {
    assertThat(unreachable(MANUAL)).isEmpty();
  }

  @Test
  void everyPathThatSourcesAndScriptsNameExists() throws IOException {
    assertThat(missingPaths(ROOT)).isEmpty();
  }

  @Test
  void theGuideIsShort() throws IOException {
    int words = 0;
    for (Path page : pages(MANUAL.resolve("guide"))) {
      words += Files.readString(page).strip().split("\\s+").length;
    }
    assertThat(words).as("words in the guide").isBetween(1, MAX_GUIDE_WORDS);
  }

  @Test
  void theChecksFindWhatIsBroken(@TempDir Path root) throws IOException {
    Path manual = Files.createDirectory(root.resolve("docs"));
    Path index = manual.resolve("README.md");
    Files.writeString(
        index,
        """
        # Index
        [a](#index) [b](page.md#the-send-role) [c](page.md#the-send-role-1) `[d](code.md)`
        [e](https://example.org/x.md) [f](gone.md) ![g](gone.png) [h](page.md#gone) [i](#gone)
        """);
    Files.writeString(manual.resolve("page.md"), "# The `send` role!\n## The send role\n");
    Path orphan = Files.writeString(manual.resolve("orphan.md"), "[a](page.md)");
    Files.writeString(root.resolve("script"), "See %1$s/page.md. Not %1$s/x.md.".formatted("docs"));

    assertThat(brokenLinks(index))
        .map(line -> line.substring(line.lastIndexOf(' ') + 1))
        .containsExactly("gone.md", "gone.png", "page.md#gone", "#gone");
    assertThat(unreachable(manual)).containsExactly(orphan);
    assertThat(missingPaths(root)).singleElement().asString().endsWith("/x.md");
  }

  private static List<String> brokenLinks(Path file) throws IOException {
    Page page = Page.read(file);
    List<String> broken = new ArrayList<>();
    for (URI link : page.links()) {
      Path target = page.target(link);
      String anchor = link.getFragment();
      if (!Files.exists(target)
          || (anchor != null && !Page.read(target).anchors().contains(anchor))) {
        broken.add(file + " links to " + link);
      }
    }
    return broken;
  }

  private static List<Path> unreachable(Path manual) throws IOException {
    Set<Path> reached = new HashSet<>();
    Deque<Path> queue = new ArrayDeque<>(List.of(manual.resolve("README.md")));
    while (!queue.isEmpty()) {
      Path file = queue.remove();
      if (reached.add(file) && isPage(file) && Files.exists(file)) {
        queue.addAll(Page.read(file).targets());
      }
    }
    return files(manual).stream().filter(file -> !reached.contains(file)).toList();
  }

  private static List<String> missingPaths(Path root) throws IOException {
    List<String> missing = new ArrayList<>();
    for (Path file : files(root)) {
      // This charset reads any bytes, so binary files need no special case.
      Matcher path = MANUAL_PATH.matcher(Files.readString(file, ISO_8859_1));
      while (path.find()) {
        if (!Files.exists(root.resolve("docs").resolve(path.group(1)))) {
          missing.add(file + " names " + path.group());
        }
      }
    }
    return missing;
  }

  private static List<Path> pages(Path folder) {
    return files(folder).stream().filter(ManualTest::isPage).toList();
  }

  private static boolean isPage(Path file) {
    return file.toString().endsWith(".md");
  }

  /** Leaves out large files, such as a recording that somebody made in the checkout. */
  private static List<Path> files(Path folder) {
    List<Path> files = new ArrayList<>();
    for (File entry : Objects.requireNonNull(folder.toFile().listFiles(), folder::toString)) {
      if (entry.isDirectory() && !SKIPPED_FOLDERS.contains(entry.getName())) {
        files.addAll(files(entry.toPath()));
      } else if (entry.isFile() && entry.length() < 1 << 20) {
        files.add(entry.toPath());
      }
    }
    return files;
  }

  /** A Markdown file, with its relative links and images, and the anchors of its headings. */
  private record Page(Path file, List<URI> links, Set<String> anchors) {
    static Page read(Path file) throws IOException {
      Page page = new Page(file, new ArrayList<>(), new HashSet<>());
      Parser.builder().build().parse(Files.readString(file)).accept(new PageReader(page));
      return page;
    }

    Path target(URI link) {
      return link.getPath().isEmpty() ? file : file.resolveSibling(link.getPath()).normalize();
    }

    List<Path> targets() {
      return links.stream().map(this::target).toList();
    }
  }

  private static final class PageReader extends AbstractVisitor {
    private final Page page;
    private final StringBuilder text = new StringBuilder();

    PageReader(Page page) {
      this.page = page;
    }

    @Override
    public void visit(Link link) {
      addIfRelative(link.getDestination());
      visitChildren(link);
    }

    @Override
    public void visit(Image image) {
      addIfRelative(image.getDestination());
    }

    @Override
    public void visit(Text node) {
      text.append(node.getLiteral());
    }

    @Override
    public void visit(Code node) {
      text.append(node.getLiteral());
    }

    /** Names the anchor as GitHub does, which numbers a heading that repeats. */
    @Override
    public void visit(Heading heading) {
      text.setLength(0);
      visitChildren(heading);
      String name =
          text.toString().toLowerCase(Locale.ROOT).replaceAll("(?U)[^\\w -]", "").replace(' ', '-');
      String anchor = name;
      for (int repeat = 1; !page.anchors().add(anchor); repeat++) {
        anchor = name + "-" + repeat;
      }
    }

    private void addIfRelative(String destination) {
      URI link = URI.create(destination);
      if (!link.isAbsolute()) {
        page.links().add(link);
      }
    }
  }
}
