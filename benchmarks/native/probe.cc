// Feeds a stream to one host at a constant rate, and records what comes out on others, and when.
//
//   probe STREAM NANOS_A_DATAGRAM FEED_PORT TAP_PORT SENDER_PID [RECEIVER_PID RECORDING]...
//
// Each socket is on the loopback interface of that process's network namespace. A recording holds,
// for each datagram, its time since the start in nanoseconds (8 bytes), its length (2 bytes), both
// big-endian, and its bytes. It prints the most that the feed lagged after its first second, in ms.
//
// This is not Java because it must enter namespaces, and because the kernel's timestamps keep the
// probe's own scheduling out of the figures.
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <string>
#include <vector>

namespace {

constexpr size_t kDatagramBytes = 7 * 188;
constexpr int64_t kSecond = 1'000'000'000;

struct Tap {
  int socket;
  FILE* recording;
};

int64_t nanos(const timespec& time) { return time.tv_sec * kSecond + time.tv_nsec; }

int64_t now(clockid_t clock) {
  timespec time;
  clock_gettime(clock, &time);
  return nanos(time);
}

sockaddr_in loopback(const char* port) {
  return {AF_INET, htons(atoi(port)), {htonl(INADDR_LOOPBACK)}, {}};
}

int socketBeside(const std::string& pid) {
  int space = open(("/proc/" + pid + "/ns/net").c_str(), O_RDONLY);
  if (space < 0 || setns(space, CLONE_NEWNET) < 0) err(1, "cannot enter host %s", pid.c_str());
  close(space);
  return socket(AF_INET, SOCK_DGRAM, 0);
}

Tap openTap(const char* pid, const sockaddr_in& address, const char* path) {
  Tap tap{socketBeside(pid), fopen(path, "wb")};
  int on = 1;
  int bufferBytes = 8 << 20;
  if (!tap.recording ||
      setsockopt(tap.socket, SOL_SOCKET, SO_TIMESTAMPNS, &on, sizeof on) < 0 ||
      setsockopt(tap.socket, SOL_SOCKET, SO_RCVBUFFORCE, &bufferBytes, sizeof bufferBytes) < 0 ||
      bind(tap.socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) < 0) {
    err(1, "cannot record to %s", path);
  }
  return tap;
}

void drain(const Tap& tap, int64_t wallStart) {
  static char data[65535];
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(timespec))];
  for (;;) {
    iovec part{data, sizeof data};
    msghdr message{nullptr, 0, &part, 1, control, sizeof control, 0};
    ssize_t length = recvmsg(tap.socket, &message, MSG_DONTWAIT);
    if (length < 0) return;
    timespec arrival;
    memcpy(&arrival, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof arrival);
    uint64_t time = htobe64(nanos(arrival) - wallStart);
    uint16_t size = htons(length);
    fwrite(&time, sizeof time, 1, tap.recording);
    fwrite(&size, sizeof size, 1, tap.recording);
    fwrite(data, 1, length, tap.recording);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 8 || argc % 2 != 0) errx(2, "bad arguments; see the top of probe.cc");
  FILE* stream = fopen(argv[1], "rb");
  if (!stream) err(1, "cannot read %s", argv[1]);
  int64_t interval = atoll(argv[2]);
  sockaddr_in input = loopback(argv[3]);
  int feed = socketBeside(argv[5]);
  std::vector<Tap> taps;
  for (int i = 6; i < argc; i += 2) taps.push_back(openTap(argv[i], loopback(argv[4]), argv[i + 1]));

  int64_t start = now(CLOCK_MONOTONIC);
  int64_t wallStart = now(CLOCK_REALTIME);
  int64_t worstLag = 0;
  char data[kDatagramBytes];
  for (int64_t i = 0; size_t length = fread(data, 1, sizeof data, stream); i++) {
    int64_t due = start + i * interval;
    timespec wake{due / kSecond, due % kSecond};
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &wake, nullptr);
    if (due - start > kSecond) worstLag = std::max(worstLag, now(CLOCK_MONOTONIC) - due);
    if (sendto(feed, data, length, 0, reinterpret_cast<sockaddr*>(&input), sizeof input) < 0) {
      err(1, "cannot feed the sender");
    }
    drain(taps[i % taps.size()], wallStart);
  }
  for (const Tap& tap : taps) {
    drain(tap, wallStart);
    if (ferror(tap.recording) || fclose(tap.recording) != 0) err(1, "cannot write a recording");
  }
  printf("%.1f\n", worstLag / 1e6);
}
