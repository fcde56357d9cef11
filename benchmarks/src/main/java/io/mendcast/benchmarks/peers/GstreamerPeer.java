package io.mendcast.benchmarks.peers;

import com.google.common.base.Splitter;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.benchmarks.lab.Toolchain;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The peers that are GStreamer pipelines. docs/measurements/peers.md explains their settings. */
abstract class GstreamerPeer implements Peer {
  private static final int RTP_HEADER_BYTES = 12;
  private static final String RTP_CAPS =
      "application/x-rtp,media=video,clock-rate=90000,encoding-name=MP2T,payload=33";

  private final String name;
  private final String title;
  private final String element;
  private final double coresEach;

  private GstreamerPeer(String name, String title, String element, double coresEach) {
    this.name = name;
    this.title = title;
    this.element = element;
    this.coresEach = coresEach;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String title() {
    return title;
  }

  @Override
  public double coresEach() {
    return coresEach;
  }

  @Override
  public void prepare(Toolchain toolchain) throws IOException {
    Shell.run(
        List.of("gst-inspect-1.0", element),
        "install gstreamer1.0-tools, gstreamer1.0-plugins-good and gstreamer1.0-plugins-bad");
  }

  /**
   * Adds the UDP input to a pipeline that sends RTP, and the UDP output to one that receives it.
   */
  private static Commands pipelines(String sender, String receiver) {
    String feed =
        "udpsrc address=127.0.0.1 port=%d caps=video/mpegts,systemstream=true,packetsize=188"
            + " ! rtpmp2tpay ssrc=0 mtu=%d ! ";
    String tap = " ! rtpmp2tdepay ! udpsink host=127.0.0.1 sync=false port=" + OUTPUT_PORT;
    return new Commands(
        launch(feed.formatted(FEED_PORT, Feed.DATAGRAM_BYTES + RTP_HEADER_BYTES) + sender),
        launch(receiver + tap));
  }

  private static List<String> launch(String pipeline) {
    return Splitter.on(' ').omitEmptyStrings().splitToList("gst-launch-1.0 -q " + pipeline);
  }

  private static String toGroup(int port) {
    return "udpsink host=%s port=%d multicast-iface=%s auto-multicast=false sync=false async=false"
        .formatted(Lan.GROUP, port, Lan.INTERFACE);
  }

  private static String fromGroup(int port, String caps) {
    return "udpsrc address=%s port=%d multicast-iface=%s caps=%s"
        .formatted(Lan.GROUP, port, Lan.INTERFACE, caps);
  }

  private static String properties(Map<String, String> settings) {
    return " " + ConfiguredPeer.words(settings);
  }

  /** No repair, and so no reason to hold anything back. */
  static final class Rtp extends GstreamerPeer {
    Rtp() {
      super("rtp", "plain RTP", "rtpmp2tpay", 0.015);
    }

    @Override
    public String tuned(Case conditions, Feed feed) {
      return "";
    }

    @Override
    public Commands commands(Case conditions, Map<String, String> settings, Toolchain toolchain) {
      return pipelines(toGroup(GROUP_PORT), fromGroup(GROUP_PORT, RTP_CAPS) + properties(settings));
    }
  }

  /** XOR parity over the rows and columns of a matrix. Each setting is the encoder's. */
  static final class Smpte extends GstreamerPeer {
    private static final String FEC_CAPS = "application/x-rtp,payload=96";

    // The standard's limits on a matrix.
    private static final int MIN_SIDE = 4;
    private static final int MAX_COLUMNS = 20;
    private static final int MAX_CELLS = 100;

    /** A parity datagram's length over that of a source datagram. */
    private static final double PARITY_COST = 1.012;

    Smpte() {
      super("smpte", "SMPTE 2022-1", "rtpst2022-1-fecenc", 0.025);
    }

    @Override
    public String tuned(Case conditions, Feed feed) {
      // A column's parity is spread over the next matrix, so two matrices must fit in the latency.
      int cells = Math.min(MAX_CELLS, feed.datagramsIn(conditions.latencyMillis()) / 2 + 1);
      if (!conditions.capped()) {
        int columns = Math.min(conditions.bursty() ? MAX_COLUMNS : 8, cells / MIN_SIDE);
        return "columns=%d rows=%d".formatted(Math.max(MIN_SIDE, columns), MIN_SIDE);
      }
      double room = conditions.roomForRepair(RTP_HEADER_BYTES) / PARITY_COST;
      int side = Math.max(MIN_SIDE, (int) Math.ceil(2 / room));
      if (side * (double) side <= cells) {
        return "columns=%d rows=%1$d".formatted(side);
      }
      int rows = Math.max(MIN_SIDE, (int) Math.min(255, Math.ceil(1 / room)));
      int columns = conditions.bursty() ? Math.max(1, cells / rows) : 1;
      return "columns=%d rows=%d enable-row-fec=false".formatted(columns, rows);
    }

    @Override
    public Commands commands(Case conditions, Map<String, String> settings, Toolchain toolchain) {
      int latency = conditions.latencyMillis();
      return pipelines(
          "rtpst2022-1-fecenc name=fec %s ! %s fec.fec_0 ! %s fec.fec_1 ! %s"
              .formatted(
                  properties(settings),
                  toGroup(GROUP_PORT),
                  toGroup(GROUP_PORT + 2),
                  toGroup(GROUP_PORT + 4)),
          "%s ! fec.fec_0 %s ! fec.fec_1 %s ! rtpst2022-1-fecdec name=fec size-time=%d"
                  .formatted(
                      fromGroup(GROUP_PORT + 2, FEC_CAPS),
                      fromGroup(GROUP_PORT + 4, FEC_CAPS),
                      fromGroup(GROUP_PORT, RTP_CAPS),
                      2_000_000L * latency)
              + " ! rtpjitterbuffer latency="
              + latency);
    }
  }

  /** The simple profile: resends on request. Each setting is the receiver's. */
  static final class Rist extends GstreamerPeer {
    /** Where the settings that begin with "rtx-" go. */
    private static final String JITTER_BUFFER = "rist_recv_rtpbin::rtpjitterbuffer0::";

    /** More overflows a capped link; less leaves it unused. */
    private static final double RTCP_PER_REPAIR = 0.011;

    Rist() {
      super("rist", "RIST", "ristsink", 0.04);
    }

    @Override
    public String tuned(Case conditions, Feed feed) {
      int latency = conditions.latencyMillis();
      String buffer = "receiver-buffer=%d rtx-deadline=%1$d ".formatted(latency);
      if (conditions.capped()) {
        // Resends have no limit of their own, and swamp the link unless requests are throttled.
        double share = RTCP_PER_REPAIR * conditions.roomForRepair(RTP_HEADER_BYTES);
        return buffer
            + "reorder-section=0 max-rtx-retries=1 rtx-next-seqnum=false max-rtcp-bandwidth="
            + String.format(Locale.ROOT, "%.4f", Math.min(0.05, share));
      }
      return buffer
          + "max-rtx-retries=30 "
          + (latency < 1000
              ? "reorder-section=5 rtx-retry-timeout=20"
              : "reorder-section=0 rtx-retry-timeout=200 rtx-next-seqnum=false");
    }

    @Override
    public Commands commands(Case conditions, Map<String, String> settings, Toolchain toolchain) {
      String group =
          " address=%s port=%d multicast-iface=%s".formatted(Lan.GROUP, GROUP_PORT, Lan.INTERFACE);
      return pipelines(
          "ristsink sender-buffer=" + (conditions.latencyMillis() + 200) + group,
          "ristsrc" + group + properties(settings).replace(" rtx-", " " + JITTER_BUFFER + "rtx-"));
    }
  }
}
