// Decodes a raw H.264 stream with OpenH264, whose own concealment is off. It prints the number of
// frames that came out, and the number of errors.
//
// Usage: strict-openh264 FILE
#include <wels/codec_api.h>

#include <cstdio>
#include <fstream>
#include <iterator>
#include <string>

int main(int argc, char** argv) {
  ISVCDecoder* decoder = nullptr;
  if (argc != 2 || WelsCreateDecoder(&decoder) != 0) {
    return 2;
  }
  std::ifstream file(argv[1], std::ios::binary);
  const std::string stream(std::istreambuf_iterator<char>(file), {});
  SDecodingParam settings = {};
  settings.eEcActiveIdc = ERROR_CON_DISABLE;
  settings.uiTargetDqLayer = 255;
  settings.sVideoProperty.eVideoBsType = VIDEO_BITSTREAM_AVC;
  decoder->Initialize(&settings);

  int frames = 0;
  int errors = 0;
  unsigned char* planes[3];
  auto decode = [&](const char* bytes, size_t length) {
    SBufferInfo info = {};
    auto unit = reinterpret_cast<const unsigned char*>(bytes);
    if (int state = decoder->DecodeFrame2(unit, length, planes, &info)) {
      std::fprintf(stderr, "error 0x%x after frame %d\n", state, frames);
      errors++;
    }
    frames += info.iBufferStatus;
  };
  const std::string startCode("\0\0\1", 3);
  for (size_t at = stream.find(startCode); at != std::string::npos;) {
    size_t next = stream.find(startCode, at + 3);
    decode(&stream[at], (next == std::string::npos ? stream.size() : next) - at);
    at = next;
  }
  int yes = 1;
  decoder->SetOption(DECODER_OPTION_END_OF_STREAM, &yes);
  decode(nullptr, 0);
  int waiting = 0;
  decoder->GetOption(DECODER_OPTION_NUM_OF_FRAMES_REMAINING_IN_BUFFER, &waiting);
  for (; waiting > 0; waiting--) {
    SBufferInfo info = {};
    decoder->FlushFrame(planes, &info);
    frames += info.iBufferStatus;
  }
  std::printf("%d %d\n", frames, errors);
}
