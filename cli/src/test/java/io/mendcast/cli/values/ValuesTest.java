package io.mendcast.cli.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.net.InetSocketAddress;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ValuesTest {
  @ParameterizedTest
  @CsvSource({"500ms,500", "1.5 s,1500", "1S,1000", ".25s,250", "2 min,120000"})
  void readsDurations(String text, long millis) {
    assertThat(Values.duration(text)).isEqualTo(Duration.ofMillis(millis));
  }

  @ParameterizedTest
  @CsvSource({"5%,0.05", "5 %,0.05", "0.7%,0.007", "150%,1.5", "0,0"})
  void readsShares(String text, double share) {
    assertThat(Values.share(text)).isEqualTo(share);
  }

  @ParameterizedTest
  @ValueSource(strings = {"5", "0.05", "-5%", "-1s", "five", ""})
  void refusesAmbiguousAndNegativeAmounts(String text) {
    assertThatThrownBy(() -> Values.share(text)).hasMessageEndingWith("write it like 5%");
    assertThatThrownBy(() -> Values.duration(text)).hasMessageContaining("write it like 500ms");
  }

  @ParameterizedTest
  @CsvSource({
    "HTTPS://TV.example:443/,https://tv.example",
    "http://[::1]:8080,http://[::1]:8080",
    "*,*"
  })
  void spellsOriginsAsBrowsersDo(String text, String origin) {
    assertThat(new OriginConverter().convert(text)).isEqualTo(origin);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"tv.example", "null", "https://*.example", "http://a/b", "http://a\r\nX: y", ""})
  void refusesWhatIsNoOrigin(String text) {
    assertThatThrownBy(() -> new OriginConverter().convert(text))
        .hasMessageContaining("is not an origin");
  }

  @Test
  void readsAddresses() {
    assertThat(Values.address("239.1.1.1:5000"))
        .isEqualTo(new InetSocketAddress("239.1.1.1", 5000));
    assertThat(Values.address("[ff15::1]:5000")).isEqualTo(new InetSocketAddress("ff15::1", 5000));
    assertThat(Values.address(":5000").getAddress().isAnyLocalAddress()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"239.1.1.1", "239.1.1.1:0", "239.1.1.1:70000", "udp://239.1.1.1:5000"})
  void refusesAnAddressWithoutAValidPort(String text) {
    assertThatThrownBy(() -> Values.address(text)).hasMessageContaining("port");
  }

  @Test
  void aRateMayLeaveOutItsUnitButNeverMeansBytes() {
    assertThat(new Values.Rate().convert("10M")).isEqualTo(10e6);
    assertThat(new Values.Rate().convert("600k")).isEqualTo(600e3);
    assertThatThrownBy(() -> new Values.Rate().convert("10MB")).hasMessageContaining("bit rate");
  }
}
