package io.mendcast.protocol.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.Presence.CheckIn;
import io.mendcast.protocol.message.Reception;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class PresenceFormatTest {
  private final Wire wire = Wire.plain();

  @Test
  void aNameFromTheNetworkStaysOneLineOfPrintableText() throws Rejection {
    String hostile = "a\n\033[2J" + Character.toString(0x202e) + "<b>Küche";

    assertThat(((CheckIn) wire.decode(wire.encode(checkIn(hostile)))).name())
        .isEqualTo("a[2J<b>Küche");
  }

  @Test
  void aLongNameIsCutBetweenCharactersAndRefusedOnTheWire() {
    assertThat(Presence.asName("ü".repeat(40))).isEqualTo("ü".repeat(31));
    assertThatThrownBy(() -> wire.decode(wire.encode(checkIn("x".repeat(64)))))
        .isInstanceOf(Rejection.class);
  }

  @Test
  void theLongestRelayFitsTheLeastMtuOfIpv6AndNothingThatDrawsAnInviteIsShorterThanIt() {
    Presence.Viewer viewer =
        new Presence.Viewer(
            1, Presence.State.HEARD, 100_000_000, Reception.UNMEASURED, "x".repeat(63));
    List<Presence.Viewer> most = Collections.nCopies(Presence.Relay.MAX_VIEWERS, viewer);
    Wire sealed = Wire.sealed(() -> List.of(new Key(new byte[32])), () -> 1, () -> 0);
    int inviteBytes = wire.encode(new Presence.Invite(1, 4)).length;

    assertThat(sealed.encode(new Presence.Relay(1, 4, most))).hasSizeLessThan(1280 - 48);
    assertThat(
            List.of(
                checkIn(""), new Presence.Relay(1, 4, List.of()), new Hello(1, 0, false, false)))
        .allMatch(message -> wire.encode(message).length >= inviteBytes);
  }

  private static CheckIn checkIn(String name) {
    return new CheckIn(1, 4, Reception.UNMEASURED, name);
  }
}
