package io.mendcast.web.lists;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FoldersTest {
  @ParameterizedTest
  @CsvSource({
    "News, news, news-9",
    "BBC One (HD), bbc-one-hd, bbc-one-hd-9",
    "Hotel / News, hotel-news, news",
    "Hotel / Télé, hotel-tele-d9273c, tele",
    "'', 9, 9-9",
    "Télé, tele-db4713, t-l",
    "中文台, 69f238, 9",
    "Sport+, sport-d34fa2, sport"
  })
  void aFolderFollowsFromTheNameAndEarlierOnesLeadThereToo(
      String name, String listed, String other) {
    Folders folders = Folders.of(name, 9, any -> false);

    assertThat(folders.listed()).isEqualTo(listed);
    assertThat(folders.others()).contains(other);
  }

  @Test
  void noFolderDependsOnTheOtherChannelsOrOnItsPlace() {
    List<String> names = List.of("Sport+", "Sport", "Télé", "Tele", "Tálá", "中文台", "体育台", "★");
    Set<String> taken = new HashSet<>();
    for (String name : names) {
      String listed = Folders.of(name, taken.size() + 2, taken::contains).listed();

      assertThat(listed)
          .matches("[a-z0-9-]+")
          .isEqualTo(Folders.of(name, 1, any -> false).listed());
      assertThat(taken.add(listed)).isTrue();
    }
  }

  @Test
  void ofNamesThatDifferOnlyInPunctuationTheLaterGetsAFolderThatAlwaysLeadsToIt() {
    String listed = Folders.of("Cam-1", 2, "cam-1"::equals).listed();

    assertThat(listed).isNotEqualTo("cam-1");
    assertThat(Folders.of("Cam-1", 1, any -> false).others()).contains(listed);
  }
}
