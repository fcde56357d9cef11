// Carries UDP datagrams over a NORM stream (RFC 5740), one to a segment, until it is killed.
//
//   norm-relay send|receive GROUP PORT INTERFACE LOOPBACK_PORT KEY=VALUE...
//
// The sender listens on the loopback port, and a receiver sends to it. docs/measurements/peers.md has the keys.
#include <arpa/inet.h>
#include <err.h>
#include <normApi.h>
#include <poll.h>
#include <unistd.h>

#include <cstdlib>
#include <cstring>
#include <map>
#include <string>

namespace {

constexpr unsigned kSegmentBytes = 7 * 188;
constexpr unsigned kBufferBytes = 2 << 20;

std::map<std::string, double> settings;

double setting(const char* key) {
  auto found = settings.find(key);
  if (found == settings.end()) errx(2, "%s=VALUE is missing", key);
  return found->second;
}

NormObjectHandle openStream(NormSessionHandle session) {
  unsigned block = setting("block");
  NormSetTxRate(session, setting("kbps") * 1e3);
  NormSetGrttEstimate(session, setting("grtt-ms") / 1e3);
  NormSetGrttMax(session, setting("grtt-ms") / 1e3);
  NormSetBackoffFactor(session, setting("backoff"));
  NormSetGroupSize(session, setting("group-size"));
  // A live source cannot wait: when the buffer is full, its oldest block goes.
  NormSetFlowControl(session, 0);
  if (!NormStartSender(session, NormGetRandomSessionId(), kBufferBytes, kSegmentBytes, block,
                       setting("parity"))) {
    errx(1, "NORM refuses to send; check that block and parity come to at most 255");
  }
  NormSetAutoParity(session, setting("proactive"));
  NormObjectHandle stream = NormStreamOpen(session, setting("kept") * block * kSegmentBytes);
  if (stream == NORM_OBJECT_INVALID) errx(1, "NORM refuses the stream; check kept");
  NormStreamSetPushEnable(stream, true);
  return stream;
}

[[noreturn]] void runSender(NormInstanceHandle norm, NormSessionHandle session, int local,
                            const sockaddr_in& address) {
  NormObjectHandle stream = openStream(session);
  if (bind(local, reinterpret_cast<const sockaddr*>(&address), sizeof address) < 0) {
    err(1, "cannot listen for the stream");
  }
  pollfd sources[] = {{local, POLLIN, 0}, {NormGetDescriptor(norm), POLLIN, 0}};
  for (;;) {
    poll(sources, 2, -1);
    NormEvent ignored;
    if (sources[1].revents) NormGetNextEvent(norm, &ignored, false);
    char data[kSegmentBytes];
    ssize_t length = recv(local, data, sizeof data, MSG_DONTWAIT);
    if (length > 0) {
      NormStreamWrite(stream, data, length);
      NormStreamFlush(stream, true, NORM_FLUSH_PASSIVE);
    }
  }
}

[[noreturn]] void runReceiver(NormInstanceHandle norm, NormSessionHandle session, int local,
                              const sockaddr_in& address) {
  // The delay makes the stream skip a hole once it is that many blocks old, so that the hole does
  // not make all that follows it late.
  NormSetSilentReceiver(session, setting("silent") != 0, setting("wait"));
  NormSetDefaultUnicastNack(session, setting("unicast") != 0);
  NormSetDefaultSyncPolicy(session, NORM_SYNC_STREAM);
  if (!NormStartReceiver(session, kBufferBytes)) errx(1, "NORM cannot join the group");
  for (NormEvent event; NormGetNextEvent(norm, &event);) {
    if (event.type != NORM_RX_OBJECT_UPDATED) continue;
    for (;;) {
      char data[kSegmentBytes];
      unsigned length = sizeof data;
      bool unbroken = NormStreamRead(event.object, data, &length);
      if (length > 0) {
        sendto(local, data, length, 0, reinterpret_cast<const sockaddr*>(&address), sizeof address);
      } else if (unbroken) {
        break;
      }
    }
  }
  errx(1, "NORM has stopped");
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 6) errx(2, "bad arguments; see the top of norm-relay.cc");
  for (int i = 6; i < argc; i++) {
    const char* sign = strchr(argv[i], '=');
    if (!sign) errx(2, "%s is not KEY=VALUE", argv[i]);
    settings[std::string(argv[i], sign - argv[i])] = atof(sign + 1);
  }
  NormInstanceHandle norm = NormCreateInstance();
  NormSessionHandle session = NormCreateSession(norm, argv[2], atoi(argv[3]), getpid());
  if (session == NORM_SESSION_INVALID || !NormSetMulticastInterface(session, argv[4])) {
    errx(1, "NORM cannot use %s on %s", argv[2], argv[4]);
  }
  int local = socket(AF_INET, SOCK_DGRAM, 0);
  sockaddr_in address{AF_INET, htons(atoi(argv[5])), {htonl(INADDR_LOOPBACK)}, {}};
  if (strcmp(argv[1], "send") == 0) runSender(norm, session, local, address);
  runReceiver(norm, session, local, address);
}
