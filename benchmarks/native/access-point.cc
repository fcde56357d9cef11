// A Wi-Fi access point for the lab. It moves Ethernet frames between TAP devices, and takes as long
// over each as the one radio channel would. The model is that of the simulator's AccessPoint.
//
//   access-point DTIM BASIC_RATE DROP_MULTICAST SEED [STATION_PID LOSS]...
//
// It makes the device "radio" in its own network namespace, which is its side of the wire, and
// "eth0" in that of each station. A station's loss costs unicast more tries; the lab applies it to
// multicast inside the station, as it does on a wire.
//
// For each byte on standard input it prints how long the channel has been busy, in nanoseconds. It
// ends when that input does.
#include <err.h>
#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstring>
#include <deque>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <vector>

namespace {

constexpr int64_t kSecond = 1'000'000'000;
constexpr int64_t kBeaconNanos = 102'400'000;
constexpr size_t kMaxMulticastFrames = 128;
constexpr size_t kMaxUnicastFrames = 1000;
constexpr double kUnicastRate = 65e6;
constexpr double kUnicastLoss = 0.002;
constexpr double kMaxTries = 10;

// Ports are numbered: the wire, then the stations.
constexpr int kWire = 0;
constexpr int kAllStations = -1;

struct Port {
  int device;
  double loss;
};

// A frame that goes to kWire is on its way from a station to the access point.
struct Frame {
  std::string bytes;
  int from;
  int to;
  int64_t airNanos;
};

int64_t holdNanos;
double basicRate;
bool dropsMulticast;
std::mt19937_64 randomBits;
std::vector<Port> ports;
std::map<std::string, int> portOfAddress;

std::deque<Frame> held, multicast, unicast;
std::optional<Frame> onAir;
// The model's own time. It steps from event to event, so a late wake-up costs the channel nothing.
int64_t modelNanos, onAirUntilNanos, releaseNanos, busyNanos;

int64_t now() { return std::chrono::steady_clock::now().time_since_epoch() / std::chrono::nanoseconds(1); }

int openTap(const char* name) {
  ifreq request{};
  request.ifr_flags = IFF_TAP | IFF_NO_PI;
  strcpy(request.ifr_name, name);
  int device = open("/dev/net/tun", O_RDWR | O_NONBLOCK);
  if (device < 0 || ioctl(device, TUNSETIFF, &request) < 0) err(1, "cannot make a TAP device");
  return device;
}

// A device that is down refuses the frame, which is then lost.
void deliver(const Frame& frame, int port) {
  std::ignore = write(ports[port].device, frame.bytes.data(), frame.bytes.size());
}

int64_t bitsNanos(const std::string& bytes, double rate) { return (bytes.size() + 38) * 8e9 / rate; }

// ARP, IGMP and neighbour discovery are not UDP, so they pass where multicast is dropped.
bool isUdpButNotMdns(const std::string& bytes) {
  auto at = [&](size_t i) { return i < bytes.size() ? uint8_t(bytes[i]) : 0; };
  int type = at(12) << 8 | at(13);
  size_t udp = type == 0x0800 && at(23) == 17 ? 14 + 4 * (at(14) & 15) : type == 0x86DD && at(20) == 17 ? 54 : 0;
  return udp != 0 && (at(udp + 2) << 8 | at(udp + 3)) != 5353;
}

void sendMulticast(const std::string& bytes, int from) {
  if (dropsMulticast && isUdpButNotMdns(bytes)) return;
  if (holdNanos > 0 && held.empty()) releaseNanos = (modelNanos / holdNanos + 1) * holdNanos;
  auto& queue = holdNanos > 0 ? held : multicast;
  queue.push_back({bytes, from, kAllStations, bitsNanos(bytes, basicRate) + (basicRate < 6e6 ? 552'000 : 122'000)});
  if (held.size() + multicast.size() > kMaxMulticastFrames) queue.pop_front();
}

void sendUnicast(const std::string& bytes, int from, int to) {
  if (unicast.size() >= kMaxUnicastFrames) return;
  double tries = std::min(kMaxTries, 1 / (1 - ports[to == kWire ? from : to].loss));
  unicast.push_back({bytes, from, to, int64_t(tries * (bitsNanos(bytes, kUnicastRate) + 180'000))});
}

// Passes on a frame that has reached the access point. A station's multicast goes to both sides.
void forward(const Frame& frame) {
  bool toGroup = frame.bytes[0] & 1;
  auto known = portOfAddress.find(frame.bytes.substr(0, 6));
  bool toStation = known != portOfAddress.end() && known->second != kWire;
  if (toGroup) sendMulticast(frame.bytes, frame.from);
  if (toStation) sendUnicast(frame.bytes, frame.from, known->second);
  if (!toStation && frame.from != kWire) deliver(frame, kWire);
}

void arrive(const Frame& frame) {
  if (frame.to == kAllStations) {
    for (int port = 1; port < int(ports.size()); port++) {
      if (port != frame.from) deliver(frame, port);
    }
  } else if (!std::bernoulli_distribution(kUnicastLoss)(randomBits)) {
    frame.to == kWire ? forward(frame) : deliver(frame, frame.to);
  }
}

// Runs the channel up to a time, and returns that of its next event.
int64_t advance(int64_t untilNanos) {
  for (;;) {
    auto& queue = multicast.empty() ? unicast : multicast;
    if (!onAir && !queue.empty()) {
      onAir = std::move(queue.front());
      queue.pop_front();
      onAirUntilNanos = modelNanos + onAir->airNanos;
      busyNanos += onAir->airNanos;
    }
    int64_t never = untilNanos + kSecond;
    int64_t next = std::min(onAir ? onAirUntilNanos : never, held.empty() ? never : releaseNanos);
    modelNanos = std::min(next, untilNanos);
    if (next > untilNanos) return next;
    if (onAir && next == onAirUntilNanos) {
      arrive(*onAir);
      onAir.reset();
    } else {
      multicast.insert(multicast.end(), held.begin(), held.end());
      held.clear();
    }
  }
}

void take(int port) {
  static char data[65536];
  for (ssize_t length; (length = read(ports[port].device, data, sizeof data)) >= 14;) {
    Frame frame{std::string(data, length), port, kWire, 0};
    portOfAddress[frame.bytes.substr(6, 6)] = port;
    advance(now());
    port == kWire ? forward(frame) : sendUnicast(frame.bytes, port, kWire);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 7 || argc % 2 == 0) errx(2, "bad arguments; see the top of access-point.cc");
  holdNanos = atoi(argv[1]) * kBeaconNanos;
  basicRate = atof(argv[2]);
  dropsMulticast = strcmp(argv[3], "true") == 0;
  randomBits.seed(atoll(argv[4]));
  ports.push_back({openTap("radio"), 0});
  for (int i = 5; i < argc; i += 2) {
    int space = open(("/proc/" + std::string(argv[i]) + "/ns/net").c_str(), O_RDONLY);
    if (space < 0 || setns(space, CLONE_NEWNET) < 0) err(1, "cannot enter host %s", argv[i]);
    close(space);
    ports.push_back({openTap("eth0"), atof(argv[i + 1])});
  }
  // A real access point does not wait for the processors of its stations.
  setpriority(PRIO_PROCESS, 0, -20);
  dprintf(STDOUT_FILENO, "ready: %zu stations\n", ports.size() - 1);

  std::vector<pollfd> sources;
  for (const Port& port : ports) sources.push_back({port.device, POLLIN, 0});
  sources.push_back({STDIN_FILENO, POLLIN, 0});
  for (;;) {
    int64_t waitNanos = std::max<int64_t>(0, advance(now()) - now());
    timespec wait{waitNanos / kSecond, waitNanos % kSecond};
    ppoll(sources.data(), sources.size(), &wait, nullptr);
    for (size_t port = 0; port < ports.size(); port++) {
      if (sources[port].revents) take(port);
    }
    if (char request; sources.back().revents) {
      if (read(STDIN_FILENO, &request, 1) <= 0) return 0;
      dprintf(STDOUT_FILENO, "busy: %lld\n", static_cast<long long>(busyNanos));
    }
  }
}
