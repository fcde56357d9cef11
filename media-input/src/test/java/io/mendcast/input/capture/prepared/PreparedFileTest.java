package io.mendcast.input.capture.prepared;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.Resources;
import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.blocks.Block;
import io.mendcast.encoder.blocks.Blocks;
import io.mendcast.encoder.settings.PictureFormat;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.OptionalInt;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** version-1.prepared is what users have stored. When this fails, mend the product and not that. */
class PreparedFileTest {
  @TempDir Path folder;

  private byte[] golden = new byte[0];

  @BeforeEach
  void storeBoth() throws IOException {
    golden = Resources.toByteArray(Resources.getResource(getClass(), "version-1.prepared"));
    Files.write(path(), golden);
    Files.writeString(folder.resolve("talk.mp4"), "the source");
  }

  @Test
  void opensVersion1AndFindsTheSourceBesideIt() throws IOException {
    try (PreparedFile file = PreparedFile.open(path())) {
      file.verify();

      assertThat(file.header().format()).isEqualTo(new PictureFormat(40, 32, 25, 1));
      assertThat(file.header().bitrate()).isEqualTo(500_000);
      assertThat(file.findSource()).isEqualTo(folder.toRealPath().resolve("talk.mp4"));
      assertThat(file.nextSearch(true)).isNull();
      assertThat(requireNonNull(file.nextSearch(false)).blocks().list())
          .hasSize(11)
          .startsWith(
              Block.inter(0, 0, 16, true, 4, -3),
              Block.inter(16, 0, 16, false, -256, 32),
              new Block(0, 16, 16, Block.Kind.INTRA, 0, 0, 26),
              new Block(16, 16, 8, Block.Kind.INTRA_QUARTERS, 0, 0, 0x220A0100))
          .endsWith(Block.inter(32, 24, 8, true, 0, 0));
    }
  }

  @Test
  void beginsAgainWithItsSourceWhetherThatHasMorePicturesOrFewer() throws IOException {
    try (PreparedFile file = PreparedFile.open(path())) {
      for (int pictures : new int[] {1, 4, 2}) {
        for (int picture = 0; picture < pictures; picture++) {
          assertThat(file.nextSearch(picture == 0) != null).isEqualTo(picture == 1);
        }
      }
    }
  }

  @Test
  void refusesItWhenCutAnywhere() throws IOException {
    for (int length = 8; length < golden.length; length++) {
      Files.write(path(), Arrays.copyOf(golden, length));

      assertRefused("is cut short; make it again with: mendcast prepare");
    }
  }

  @Test
  void refusesItWithAnyByteChanged() throws IOException {
    for (int at = 0; at < golden.length; at++) {
      byte[] damaged = golden.clone();
      damaged[at] ^= (byte) (1 << (at % 8));
      Files.write(path(), damaged);

      assertRefused("mendcast prepare");
    }
  }

  @Test
  void refusesALaterVersion() throws IOException {
    golden[9] = 2;
    Files.write(path(), golden);

    assertRefused("version 2 of the format, which this release cannot read; update Mendcast");
  }

  @Test
  void refusesAnotherSourceOrNone() throws IOException {
    Files.writeString(folder.resolve("talk.mp4"), "the sauce!");
    assertRefused("was made for another source");

    Files.delete(folder.resolve("talk.mp4"));
    assertRefused("talk.mp4 is missing; put that back");
  }

  @Test
  void refusesAnotherBuildOfX265() throws IOException {
    rewrite(215, true);

    assertRefused("was made with build 215 of x265");
  }

  @Test
  void readsWhatItWrites() throws IOException {
    Blocks written = rewrite(199, true);

    try (PreparedFile file = PreparedFile.open(path())) {
      file.verify();
      assertThat(file.nextSearch(true)).isNull();
      Analysis read = requireNonNull(file.nextSearch(false));
      assertThat(read.blocks().list()).isEqualTo(written.list());
      assertThat(read.quantiser()).hasValue(27);
    }
  }

  @Test
  void anUnfinishedOneLeavesTheOldFileAndNothingElse() throws IOException {
    rewrite(215, false);

    assertThat(path()).hasBinaryContent(golden);
    assertThat(folder.toFile().list()).containsOnly("talk.mp4", "talk.prepared");
  }

  private Blocks rewrite(int build, boolean finish) throws IOException {
    PreparedHeader old;
    Blocks blocks;
    try (PreparedFile file = PreparedFile.open(path())) {
      old = file.header();
      assertThat(file.nextSearch(true)).isNull();
      blocks = requireNonNull(file.nextSearch(false)).blocks();
    }
    PreparedHeader header =
        new PreparedHeader(build, old.format(), old.bitrate(), old.source(), "talk.mp4", "/none");
    try (PreparedWriter writer = new PreparedWriter(path(), header)) {
      writer.add(null);
      writer.add(new Analysis(blocks, OptionalInt.of(27)));
      if (finish) {
        writer.finish();
      }
    }
    return blocks;
  }

  private void assertRefused(String reason) {
    assertThatThrownBy(
            () -> {
              try (PreparedFile file = PreparedFile.open(path())) {
                file.verify();
                file.findSource();
              }
            })
        .isInstanceOf(Failure.class)
        .hasMessageContaining(reason);
  }

  private Path path() {
    return folder.resolve("talk.prepared");
  }
}
