package io.mendcast.simulator.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.html.HtmlEscapers;
import com.google.common.io.Resources;
import java.io.IOException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** One HTML page with everything inline. Each method adds a section below the last. */
public final class Page {
  private static final Map<String, String> SCHEMES =
      Map.of(
          "none", "no repair",
          "fec", "fixed parity, no feedback",
          "arq", "resends lost packets",
          "radio", "resends the most damaging first",
          "type2", "parity over the whole window",
          "prefix", "parity over the most important packets",
          "annealing", "parity over a subset found by annealing",
          "full-search", "parity over the best subset",
          "auto", "Mendcast's default",
          "bound", "an estimate of the ceiling");

  private final String title;
  private final StringBuilder body = new StringBuilder();

  /** What one scheme's receiver showed, and that frame's Y-PSNR. */
  @SuppressWarnings("ArrayRecordComponent") // Read once, to be encoded.
  public record Still(String scheme, byte[] jpeg, double psnr) {}

  /** Starts a page with the share of frames intact for each scheme, at one setting. */
  public Page(String title, Results headline) {
    this.title = escape(title);
    body.append("<header><p class='brand'>Mendcast simulation</p><h1>" + this.title + "</h1>");
    body.append("</header>\n<section><h2>Frames intact</h2>");
    note("A frame is intact if it decodes exactly as without loss. At " + headline.caption() + ".");
    for (Row row : headline.rows()) {
      body.append(
          """
          <div class='bar scheme %1$s'><span><b>%1$s</b> <small>%2$s</small></span>\
          <span class='track'><i style='width:%3$s'></i></span><span>%4$s</span></div>
          """
              .formatted(
                  row.name(),
                  row.recovery() == null ? SCHEMES.getOrDefault(row.scheme(), "") : "",
                  Measure.Unit.SHARE.rounded(row.mean(Measure.FRAMES_INTACT)),
                  typeset(Results.cell(row, Measure.FRAMES_INTACT))));
    }
    body.append("</section>\n");
  }

  /** Adds pictures side by side, under a note on how they were chosen. */
  public void stills(String heading, String note, List<Still> stills) {
    body.append("<section><h2>").append(heading).append("</h2>");
    note(note);
    body.append("<div class='figures'>");
    for (Still still : stills) {
      body.append(
          """
          <figure class='scheme %1$s'>\
          <img alt='The frame: %1$s' src='data:image/jpeg;base64,%2$s'>\
          <figcaption><b>%1$s</b> %3$s</figcaption></figure>
          """
              .formatted(
                  still.scheme(),
                  Base64.getEncoder().encodeToString(still.jpeg()),
                  Measure.Unit.DECIBELS.rounded(still.psnr())));
    }
    body.append("</div></section>\n");
  }

  /** Adds a plot of a measure for each sweep that has it. A sweep varies exactly one setting. */
  public void curves(Measure measure, List<Results> sweeps) {
    List<Results> plots =
        sweeps.stream()
            .filter(sweep -> sweep.rows().stream().allMatch(row -> row.has(measure)))
            .toList();
    if (plots.isEmpty()) {
      return;
    }
    String settings =
        plots.stream().map(plot -> plot.swept().get(0).title()).collect(Collectors.joining(", "));
    body.append("<section><h2>" + measure.title() + " against " + settings + "</h2>");
    body.append("<p class='legend'>");
    plots.get(0).rows().stream()
        .map(Row::name)
        .distinct()
        .forEach(name -> body.append("<span class='scheme %1$s'>%1$s</span>".formatted(name)));
    body.append("</p><div class='figures'>");
    for (Results plot : plots) {
      body.append("<figure>").append(Chart.svg(plot.rows(), plot.swept().get(0), measure));
      body.append("<figcaption class='note'>" + typeset(plot.caption()) + "</figcaption></figure>");
    }
    body.append("</div></section>\n");
  }

  /** Adds every figure as a table, and the command that gives them. */
  public void table(Results results, String command) {
    body.append("<section><h2>All figures</h2>");
    note("At " + results.caption() + ".");
    body.append("<div class='scroll'><table>");
    String cell = "<th>";
    for (List<String> line : results.cells()) {
      body.append("<tr>");
      for (String text : line) {
        body.append(cell).append(typeset(text));
      }
      body.append('\n');
      cell = "<td>";
    }
    body.append("</table></div><pre>" + escape(command) + "</pre></section>\n");
  }

  /** Returns the whole document. */
  public String html() throws IOException {
    return """
        <!doctype html>
        <html lang='en'><meta charset='utf-8'>
        <meta name='viewport' content='width=device-width, initial-scale=1'>
        <title>%s</title>
        <style>
        %s</style>
        <main>%s</main></html>
        """
        .formatted(
            title, Resources.toString(Resources.getResource(Page.class, "page.css"), UTF_8), body);
  }

  private void note(String text) {
    body.append("<p class='note'>" + typeset(text) + "</p>");
  }

  private static String typeset(String text) {
    return escape(text).replace("+/-", "&plusmn;");
  }

  private static String escape(String text) {
    return HtmlEscapers.htmlEscaper().escape(text);
  }
}
