package io.mendcast.sender;

import static io.mendcast.sender.Samples.GROUP;
import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.budget.PacedLink;
import io.mendcast.sender.budget.Spending;
import io.mendcast.sender.damage.DamageRecord;
import io.mendcast.sender.egress.Outlet;
import io.mendcast.sender.egress.Transmitter;
import io.mendcast.sender.rate.Batches;
import io.mendcast.sender.schedule.Conditions;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.DatagramSizes;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;

/** The parts that a sender's other parts depend on, joined as {@link Sender} joins them. */
public final class Parts {
  /** A datagram that has left. */
  public record Out(Message message, InetSocketAddress to) {}

  public final Samples.Sent stream;
  public final Roster roster = new Roster();
  public final SenderSettings settings;
  public final DatagramSizes sizes = DatagramSizes.of(1472, Wire.plain(), false);
  public final PacedLink link;
  public final Spending spending;
  public final Timing timing = Timing.steady(SECOND, 5 * MILLI, 2 * MILLI);
  public final Conditions conditions;
  public final DamageRecord damage;
  public final Outlet outlet;
  public final Transmitter transmitter;

  /** Starts with nothing sent. */
  public Parts(SenderSettings.Builder stated) {
    this(stated, new Samples.Sent(new PacketLog(), new SentFrames(), List.of()));
  }

  public Parts(SenderSettings.Builder stated, Samples.Sent stream) {
    this.stream = stream;
    settings = stated.build();
    link = new PacedLink(settings);
    spending = new Spending(() -> settings, link, sizes);
    conditions = new Conditions(() -> settings, timing, spending, roster);
    damage = new DamageRecord(stream.log(), stream.frames(), roster, SECOND);
    Batches batches = new Batches(settings, link.headerBytes());
    outlet = new Outlet(GROUP, Wire.plain(), link, batches);
    transmitter =
        new Transmitter(
            settings, Wire.plain(), 1, stream.log(), spending, link, timing, batches, outlet);
  }

  /** Returns what has left since the last call. */
  public List<Out> takeSent() throws Rejection {
    List<Out> sent = new ArrayList<>();
    for (Datagram each; (each = outlet.pollDatagram()) != null; ) {
      sent.add(new Out(Wire.plain().decode(each.bytes()), each.to()));
    }
    return sent;
  }
}
