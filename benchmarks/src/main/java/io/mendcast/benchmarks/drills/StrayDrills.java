package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.util.Set;

/**
 * Drills in which another stream is brought to a receiver before its own begins. A receiver that
 * took it would stay with it.
 */
final class StrayDrills {
  private static final String OTHER_GROUP = "239.77.0.2:" + Testbed.PORT;

  private StrayDrills() {}

  static String unicast(Testbed testbed) throws IOException, InterruptedException {
    String source = "--source=" + Testbed.IPV4_PREFIX + 1;
    LabProcess receiver = testbed.receive(testbed.receiverHost, Testbed.GROUP, source);
    Set<Integer> ports = testbed.receiverHost.udpPorts();
    ports.remove(Testbed.PORT);
    receiver.require(ports.size() == 1, "has no single port for reports, but " + ports);

    testbed.send(testbed.senderHost, testbed.half(1), OTHER_GROUP, "--loop");
    Copier.run(testbed, OTHER_GROUP, Testbed.IPV4_PREFIX + "2:" + ports.iterator().next());
    requireOwnStreamAlone(testbed, receiver);
    return "byte-identical while another stream came to the port for reports";
  }

  static String otherGroup(Testbed testbed) throws IOException, InterruptedException {
    String key = testbed.keygen("group.key");
    LabProcess receiver = testbed.receive(testbed.receiverHost, Testbed.GROUP, key);
    LabProcess relayed =
        testbed.receive(testbed.receiverHost, Testbed.GROUP, key, "--sent-to=" + OTHER_GROUP);

    DrillInput other = testbed.half(1);
    testbed.send(testbed.senderHost, other, OTHER_GROUP, "--loop", key);
    Copier.run(testbed, OTHER_GROUP, Testbed.GROUP);
    requireOwnStreamAlone(testbed, receiver, key);
    receiver.requireSaid("sealed for another group", 1);
    relayed.await(() -> relayed.outputBytes() > 0, "put nothing out");
    other.requireNothingForeign(relayed);
    return "byte-identical beside copies from another group, which only --sent-to lets through";
  }

  private static void requireOwnStreamAlone(Testbed testbed, LabProcess receiver, String... options)
      throws IOException, InterruptedException {
    receiver.requireSaid("receiving from", 0);
    testbed.send(testbed.senderHost, testbed.input, Testbed.GROUP, options);
    testbed.input.requireCopiedBy(receiver);
  }
}
