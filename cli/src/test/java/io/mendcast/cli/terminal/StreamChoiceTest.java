package io.mendcast.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.StreamName;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.InetAddress;
import java.util.List;
import org.junit.jupiter.api.Test;

class StreamChoiceTest {
  private final List<FoundStream> streams = List.of(stream("Hall"), stream("Room 4"));
  private final StringWriter shown = new StringWriter();

  @Test
  void asksUntilItGetsANumberOrAName() throws IOException {
    assertThat(choose("\n3\n2\n")).isEqualTo(streams.get(1));
    assertThat(shown.toString()).containsPattern("2  Room 4 +239\\.\\S+:5000 +none +127.0.0.1 +lo");
    assertThat(choose("hall\n")).isEqualTo(streams.get(0));
  }

  @Test
  void saysHowToChooseWhenNobodyAnswers() {
    assertThatThrownBy(() -> choose("")).hasMessageContaining("mendcast watch NAME");
  }

  private FoundStream choose(String typed) throws IOException {
    return StreamChoice.ask(
        streams, new BufferedReader(new StringReader(typed)), new PrintWriter(shown));
  }

  private static FoundStream stream(String text) {
    StreamName name = new StreamName(text, "");
    Announcement announcement = new Announcement(name, name.defaultGroup(), null, false);
    return new FoundStream(announcement, InetAddress.getLoopbackAddress(), "lo");
  }
}
