package io.mendcast.web.lists;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.text.Listing;
import java.util.List;
import org.junit.jupiter.api.Test;

class M3uTest {
  @Test
  void itHasTheAttributesThatAreGivenAndEachGuideOnce() {
    Listing news = new Listing(7, "http://h/n.png", "Info", "news.uk", "http://h/g.xml");
    Listing sport = new Listing(0, "", "", "", "http://h/g.xml");

    assertThat(M3u.of(List.of(entry("News", news), entry("Sport", sport))).lines())
        .containsExactly(
            "#EXTM3U x-tvg-url=\"http://h/g.xml\" url-tvg=\"http://h/g.xml\"",
            "#EXTINF:-1 tvg-id=\"news.uk\" tvg-chno=\"7\" tvg-logo=\"http://h/n.png\" group-title=\"Info\",News",
            "http://box/live.ts",
            "#EXTINF:-1,Sport",
            "http://box/live.ts");
  }

  @Test
  void textCannotEndItsValueOrAddAnother() {
    String text = "a\" tvg-logo=\"file:///x\",b\nhttp://other";
    List<String> lines =
        M3u.of(List.of(entry("News", new Listing(0, "", text, text, "")))).lines().toList();

    assertThat(lines).hasSize(3);
    assertThat(lines.get(1))
        .matches("#EXTINF:-1 tvg-id=\"[^\",=]+\" group-title=\"[^\",=]+\",News");
  }

  private static M3u.Entry entry(String title, Listing listing) {
    return new M3u.Entry(title, "http://box/live.ts", listing);
  }
}
