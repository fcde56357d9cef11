package io.mendcast.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import io.mendcast.text.Listing;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AnnouncementTest {
  private static final Announcement SEALED =
      new Announcement(
              new StreamName("Hotel", "news"),
              new InetSocketAddress(InetAddresses.forString("ff35::1"), 5000),
              InetAddresses.forString("fd77::1"),
              true)
          .withSenderPort(40000);

  @Test
  void itReadsWhatItWrites() {
    assertThat(Announcement.read(SEALED.entries()::get)).contains(SEALED);
  }

  @ParameterizedTest
  @CsvSource({
    "group, fd77::2",
    "group, localhost",
    "port, 0",
    "port, 65536",
    "port, x",
    "source, 10.0.0.1",
    "source, ff35::2",
    "source, localhost",
    "name, ' '"
  })
  void oneThatMakesNoSenseIsPassedOver(String key, String value) {
    Map<String, byte[]> entries = SEALED.entries();
    entries.put(key, value.getBytes(UTF_8));
    assertThat(Announcement.read(entries::get)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"''", "0", "65536", "x"})
  void theSendersPortIsOptional(String value) {
    Map<String, byte[]> entries = SEALED.entries();
    entries.put("unicast", value.getBytes(UTF_8));

    assertThat(Announcement.read(entries::get)).contains(SEALED.withSenderPort(0));
  }

  @Test
  void theSenderIsTheAnnouncingHostIfThatCanSendTheStream() {
    assertThat(heardFrom(SEALED, "fd77::1").sender(null))
        .contains(new InetSocketAddress(SEALED.source(), 40000));
    assertThat(heardFrom(SEALED, "fd77::2").sender(null)).isEmpty();
    assertThat(heardFrom(SEALED, "10.0.0.1").sender(null)).isEmpty();
    assertThat(heardFrom(SEALED.withSenderPort(0), "fd77::1").sender(null)).isEmpty();
  }

  @Test
  void aReceiverWithASourceOfItsOwnAsksNoOtherHost() {
    Announcement anySource =
        new Announcement(SEALED.name(), SEALED.group(), null, false).withSenderPort(40000);
    FoundStream found = heardFrom(anySource, "fd77::2");

    assertThat(found.sender(InetAddresses.forString("fd77::1"))).isEmpty();
    assertThat(found.sender(found.host())).isPresent();
  }

  @Test
  void aNameFromTheNetworkIsOneLineThatNoTerminalObeys() {
    Map<String, byte[]> entries = SEALED.entries();
    entries.put("name", "<b>\"A\"\r\n\033[2J\u009b\u2028\u202eB".getBytes(UTF_8));
    assertThat(Announcement.read(entries::get).orElseThrow().name())
        .hasToString("<b>\"A\" [2J B / news");
  }

  @Test
  void itCarriesTheListingWithoutWhatMakesNoSense() {
    Announcement listed =
        SEALED.withListing(new Listing(7, "http://h/l.png", "Sport", "s.uk", "https://h/g.xml"));
    Map<String, byte[]> entries = listed.entries();
    assertThat(Announcement.read(entries::get)).contains(listed);

    entries.put("number", "-1".getBytes(UTF_8));
    entries.put("logo", "file:///etc/passwd".getBytes(UTF_8));
    entries.put("group-title", "a\nb".getBytes(UTF_8));
    assertThat(Announcement.read(entries::get).orElseThrow().listing())
        .isEqualTo(new Listing(0, "", "a b", "s.uk", "https://h/g.xml"));
  }

  @Test
  void theInstanceFitsOneLabel() {
    StreamName name = new StreamName("a.b_c\uD83D\uDE00" + "\u00e9".repeat(100), "");
    assertThat(new Announcement(name, SEALED.group(), null, false).instance())
        .isEqualTo("a b c " + "\u00e9".repeat(25));
  }

  @Test
  void theChannelsOfASenderWithALongNameHaveInstancesOfTheirOwn() {
    StreamName name = new StreamName("x".repeat(100), "news");
    assertThat(new Announcement(name, SEALED.group(), null, false).instance())
        .isEqualTo("x".repeat(49) + " / news");
  }

  @Test
  void anotherSenderClashesByItsNameOrItsGroupUnlessTheSourcesDiffer() {
    InetAddress host = InetAddresses.forString("fd77::2");
    StreamName other = new StreamName("Hotel", "sport");
    StreamName same = new StreamName("HOTEL", "news");

    assertThat(SEALED.clashWith(new Announcement(same, same.defaultGroup(), null, false), host))
        .hasValueSatisfying(words -> assertThat(words).contains("fd77::2", "own --name"));
    assertThat(SEALED.clashWith(new Announcement(other, SEALED.group(), null, false), host))
        .hasValueSatisfying(words -> assertThat(words).contains("Hotel / sport", "own --group"));
    assertThat(SEALED.clashWith(new Announcement(other, SEALED.group(), host, false), host))
        .isEmpty();
    assertThat(SEALED.clashWith(new Announcement(other, other.defaultGroup(), null, false), host))
        .isEmpty();
  }

  @Test
  void aNameIsFoundWholeOrByAPartInAnyCase() {
    assertThat(SEALED.name().is("hotel / NEWS")).isTrue();
    assertThat(SEALED.name().is("news")).isFalse();
    assertThat(SEALED.name().answersTo("News")).isTrue();
    assertThat(SEALED.name().answersTo("new")).isFalse();
  }

  @Test
  void eachNameHasAGroupOfItsOwnThatNeverChanges() {
    assertThat(new StreamName("Room 4", "").defaultGroup()).hasToString("/239.194.231.102:5000");
    assertThat(new StreamName("Room 4", "a").defaultGroup())
        .isNotEqualTo(new StreamName("Room 4", "b").defaultGroup());
  }

  private static FoundStream heardFrom(Announcement announcement, String host) {
    return new FoundStream(announcement, InetAddresses.forString(host), "lo");
  }
}
