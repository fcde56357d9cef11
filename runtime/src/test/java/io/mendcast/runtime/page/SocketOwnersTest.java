package io.mendcast.runtime.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SocketOwnersTest {
  private static final String MAPPED = "0000000000000000FFFF00000100007F";
  private static final String HEAD =
      "  sl  local_address rem_address   st tx_queue rx_queue tr tm->when retrnsmt   uid  timeout";

  @ParameterizedTest
  @CsvSource({
    "0100007F:C000, 0100007F:1F90, 01, 1000, false",
    MAPPED + ":C000, " + MAPPED + ":1F90, 01, 1000, false",
    "0100007F:C000, 0100007F:1F90, 01, 0, false",
    "0100007F:C000, 0100007F:1F90, 01, 1001, true",
    "0900007F:C000, 0100007F:1F90, 01, 1001, true",
    "0100007F:C000, 0100007F:1F90, 05, 0, true",
    "0100007F:C001, 0100007F:1F90, 01, 1000, true"
  })
  void onlyAnOpenSocketOfTheServersUserOrOfRootIsTrusted(
      String local, String remote, String state, String user, boolean other) {
    SocketOwners owners =
        new SocketOwners(
            List.of(
                HEAD,
                row("0200007F:1F90", "00000000:0000", "0A", "1001"),
                row("00000000000000000000000001000000:1F90", "0:0000", "0A", "1001"),
                row(MAPPED + ":1F90", "00000000000000000000000000000000:0000", "0A", "1000"),
                row(MAPPED + ":1F90", MAPPED + ":C000", "01", "1000"),
                row(local, remote, state, user)));

    assertThat(owners.isFromOtherUser(0xC000, 8080)).isEqualTo(other);
  }

  @Test
  void aSystemWithoutTablesRefusesNobody() {
    assertThat(new SocketOwners(List.of()).isFromOtherUser(0xC000, 8080)).isFalse();
  }

  private static String row(String local, String remote, String state, String user) {
    return "   0: %s %s %s 00000000:00000000 00:00000000 00000000 %5s        0 1234 1"
        .formatted(local, remote, state, user);
  }
}
