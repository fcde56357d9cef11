package io.mendcast.text;

import static java.nio.file.attribute.AclEntryPermission.READ_ATTRIBUTES;
import static java.nio.file.attribute.AclEntryPermission.READ_DATA;
import static java.nio.file.attribute.AclEntryType.ALLOW;
import static java.nio.file.attribute.AclEntryType.DENY;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.attribute.AclEntry;
import java.nio.file.attribute.AclEntryPermission;
import java.nio.file.attribute.AclEntryType;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The rules for Windows that need no Windows to try. */
class WindowsTest {
  private static final String USERS = "VORDEFINIERT\\Benutzer";

  @Test
  void aFileIsPublicIfAGroupOfAllUsersMayReadItsContent() {
    AclEntry owner = entry("PC\\anna", ALLOW, READ_DATA);

    assertThat(isPublic(owner, entry(USERS, ALLOW, READ_DATA))).isTrue();
    assertThat(isPublic(owner, entry(USERS, ALLOW, READ_ATTRIBUTES))).isFalse();
    assertThat(isPublic(entry(USERS, DENY, READ_DATA), entry(USERS, ALLOW, READ_DATA))).isFalse();
  }

  @Test
  void argumentsGetBackWhatTheCodePageLacked() {
    String[] read = {"send", "--name", "Lódz ??", "--input", "C:\\?? (1).ts"};
    List<String> typed =
        List.of("java", "-jar", "m.jar", "send", "--name", "Łódź 🎬", "--input", "C:\\日本 (1).ts");

    assertThat(WindowsTerminal.restore(read, typed)).containsExactlyElementsOf(typed.subList(3, 8));
  }

  @Test
  void argumentsStayAsTheyAreIfJavaHasExpandedAWildcard() {
    String[] read = {"inspect", "é1.ts", "é22.ts"};

    assertThat(WindowsTerminal.restore(read, List.of("java", "-jar", "é.jar", "inspect", "é*.ts")))
        .isEqualTo(read);
    assertThat(WindowsTerminal.restore(read, List.of())).isEqualTo(read);
  }

  private static boolean isPublic(AclEntry... entries) {
    return Windows.letsRead(List.of(entries), List.of("\\Jeder", USERS));
  }

  private static AclEntry entry(String name, AclEntryType type, AclEntryPermission permission) {
    return AclEntry.newBuilder()
        .setPrincipal(() -> name)
        .setType(type)
        .setPermissions(permission)
        .build();
  }
}
