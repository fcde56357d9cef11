package io.mendcast.codec;

import static io.mendcast.codec.TsWriter.AAC;
import static io.mendcast.codec.TsWriter.H264;
import static io.mendcast.codec.TsWriter.HEVC;
import static io.mendcast.codec.TsWriter.VIDEO_PID;
import static io.mendcast.codec.ts.Content.AUDIO;
import static io.mendcast.codec.ts.Content.OTHER;
import static io.mendcast.codec.ts.Content.PADDING;
import static io.mendcast.codec.ts.Content.PARAMETER_SETS;
import static io.mendcast.codec.ts.Content.SPLICE;
import static io.mendcast.codec.ts.Content.TABLE;
import static io.mendcast.codec.ts.Content.UNKNOWN;
import static io.mendcast.codec.ts.Content.VIDEO;
import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.StreamListener;
import io.mendcast.codec.ts.Content;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class StreamAnalyzerTest implements StreamListener {
  private final List<Frame> frames = new ArrayList<>();
  private final List<String> notices = new ArrayList<>();
  private final StreamAnalyzer analyzer = new StreamAnalyzer(this);

  @Override
  public void onFrame(Frame frame) {
    frames.add(frame);
  }

  @Override
  public void onNotice(String notice) {
    notices.add(notice);
  }

  @Test
  void namesWhatEachPacketCarries() {
    TsWriter stream = new TsWriter().filler(0x101, 1).pat(1);
    stream.pmt(1, H264, VIDEO_PID, AAC, 0x101, 0x86, 0x102);
    stream.pes(VIDEO_PID, 0, new H264Writer().idr().bytes()).filler(VIDEO_PID, 1);
    stream.filler(0x101, 1).filler(0x102, 1).filler(0x12, 1).filler(0x1FFF, 1).pcr(VIDEO_PID, 0);
    assertThat(feed(stream.bytes()))
        .containsExactly(
            UNKNOWN, TABLE, TABLE, PARAMETER_SETS, VIDEO, AUDIO, SPLICE, OTHER, PADDING, OTHER);
    assertThat(notices).isEmpty();
  }

  @Test
  void announcesAFrameWithItsFirstPacketAndLetsItGrow() {
    byte[] frame = Samples.join(new H264Writer().idr().bytes(), "x".repeat(1000).getBytes());
    byte[] ts = TsWriter.video(H264).pes(VIDEO_PID, 1234, frame).bytes();
    feed(Samples.packets(ts, 0, 3));
    assertThat(frames).singleElement().returns(1234L, Frame::pts).returns(2L, Frame::lastPacket);
    feed(Samples.packets(ts, 3, 100));
    assertThat(frames.get(0).lastPacket()).isEqualTo(ts.length / PACKET_BYTES - 1);
  }

  @Test
  void followsATableThatChangesWithoutANewVersion() {
    TsWriter stream = TsWriter.video(H264).pes(VIDEO_PID, 0, Samples.elementary("h264.ts"));
    stream.pmt(1, HEVC, VIDEO_PID).pes(VIDEO_PID, 0, Samples.elementary("hevc.ts"));
    stream.pmt(1, AAC, VIDEO_PID).filler(VIDEO_PID, 1);
    assertThat(feed(stream.bytes())).endsWith(AUDIO);
    assertThat(frames).hasSize(60);
  }

  @Test
  void aVideoStreamKeepsItsStateWhenAnotherStreamIsAdded() {
    H264Writer video = new H264Writer();
    TsWriter stream = TsWriter.video(H264).pes(VIDEO_PID, 0, video.idr().bytes());
    feed(stream.pmt(1, H264, VIDEO_PID, AAC, 0x101).pes(VIDEO_PID, 1, video.p(1).bytes()).bytes());
    assertThat(frames.get(1).references()).containsExactly(0);
  }

  @Test
  void ignoresADamagedTable() {
    byte[] ts = TsWriter.video(AAC).pmt(1, H264, VIDEO_PID).filler(VIDEO_PID, 1).bytes();
    ts[3 * PACKET_BYTES - 1] ^= 1;
    assertThat(feed(ts)).endsWith(AUDIO);
  }

  @Test
  void weighsProgramsSideBySide() {
    TsWriter stream = new TsWriter().pat(2).pmt(1, H264, 0x100).pmt(2, H264, 0x200);
    H264Writer one = new H264Writer();
    H264Writer two = new H264Writer();
    stream.pes(0x100, 0, one.idr().bytes()).pes(0x200, 0, two.idr().bytes());
    feed(stream.pes(0x200, 1, two.p(1).bytes()).pes(0x100, 1, one.p(1).bytes()).bytes());
    assertThat(frames.get(2).references()).containsExactly(1);
    assertThat(frames.get(3).references()).containsExactly(0);
  }

  @Test
  void readsADuplicatePacketOnce() {
    byte[] ts = TsWriter.video(H264).pes(VIDEO_PID, 0, new H264Writer().idr().bytes()).bytes();
    feed(Samples.join(ts, Samples.packets(ts, 2, 3)));
    assertThat(frames).hasSize(1);
  }

  @Test
  void scrambledContentIsUnknownAndSaidOnce() {
    byte[] ts = TsWriter.video(H264).filler(VIDEO_PID, 2).filler(0x101, 2).bytes();
    for (int packet = 2; packet < 6; packet++) {
      ts[packet * PACKET_BYTES + 3] |= (byte) 0x80;
    }
    assertThat(feed(ts)).endsWith(UNKNOWN, UNKNOWN, UNKNOWN, UNKNOWN);
    assertThat(notices).singleElement().asString().contains("scrambled", "equal weights");
  }

  @Test
  void anUnknownCodecIsSaidOnce() {
    assertThat(feed(TsWriter.video(0x33).filler(VIDEO_PID, 2).bytes())).endsWith(UNKNOWN, UNKNOWN);
    assertThat(notices).singleElement().asString().contains("vvc");
  }

  @Test
  void programsPastTheLimitAreCarriedUnweighted() {
    TsWriter stream = new TsWriter().pat(300).pmt(256, AAC, 0x100).pmt(257, AAC, 0x101);
    assertThat(feed(stream.filler(0x100, 1).filler(0x101, 1).bytes())).endsWith(AUDIO, UNKNOWN);
    assertThat(notices).singleElement().asString().contains("more than 256 programs");
  }

  @Test
  void videoPidsPastTheLimitAreCarriedUnweighted() {
    int[] entries = new int[2 * 65];
    Arrays.setAll(entries, i -> i % 2 == 0 ? H264 : 0x100 + i / 2);
    byte[] idr = new H264Writer().idr().bytes();
    TsWriter stream = new TsWriter().pat(1).pmt(1, entries).pes(0x13F, 0, idr).pes(0x140, 0, idr);
    assertThat(feed(stream.bytes())).endsWith(PARAMETER_SETS, UNKNOWN);
    assertThat(notices).singleElement().asString().contains("more than 64 video PIDs");
  }

  private List<Content> feed(byte[] ts) {
    List<Content> contents = new ArrayList<>();
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      contents.add(analyzer.accept(ts, at));
    }
    return contents;
  }
}
