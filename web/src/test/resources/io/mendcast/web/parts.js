// Loads parts of the page for PlayerPartsTest, and gives them a virtual clock, in seconds.
(async () => {
  for (const part of ["clock", "demuxer", "timebase", "web-audio-sound"]) Object.assign(window, await import(`/${part}.js`));
  window.time = { now: 1000 };
  performance.now = () => time.now * 1000;

  /** Gives a clock 25 frames a second, each late by what a function says, and returns how long each must wait. */
  window.waits = (clock, seconds, lateOf) => {
    const start = time.now;
    return Array.from({ length: seconds * 25 }, (_, i) => {
      time.now = start + i / 25 + lateOf(i);
      clock.picture.note(i / 25);
      return i / 25 - clock.pictureTime();
    });
  };

  /**
   * Plays pieces of 20 ms through a decoder that keeps each for as long as a function says, and returns how long after
   * its arrival each is heard, or null.
   */
  window.soundDelays = (seconds, keptFor) => {
    const start = time.now;
    const delays = Array(seconds * 50).fill(null);
    let output;
    let next = 0;
    window.AudioDecoder = class {
      state = "configured";
      constructor(callbacks) { output = callbacks.output; }
      configure() {}
      decode() {}
    };
    window.AudioContext = class {
      state = "running";
      sampleRate = 48000;
      baseLatency = 0;
      get currentTime() { return time.now - start; }
    };
    window.AudioBufferSourceNode = class {
      connect() {}
      start(at) { delays[next] = at - next / 50; }
    };
    const clock = new Clock();
    const events = { onPlaying() {}, onFailure(error) { throw error; } };
    const sound = new WebAudioSound({}, { codec: "opus", track: { samplerate: 48000 } }, clock, events);
    for (let i = 0; next < delays.length; i++) {
      time.now = start + i / 50;
      clock.sound.note(i / 50);
      sound.add({ time: i / 50, data: new Uint8Array(1) });
      for (; next < delays.length && next / 50 + keptFor(next / 50) <= i / 50; next++) {
        output({ sampleRate: 48000, numberOfFrames: 960, numberOfChannels: 1, copyTo() {}, close() {} });
      }
    }
    return delays;
  };

  /** Returns a function that pushes TS packets in one chunk, and the sizes of the PES payloads that have come out. */
  window.demuxing = () => {
    const demuxer = new Demuxer();
    const sizes = [];
    let counter = 0;
    demuxer.listen(0x100, { push: ({ data }) => sizes.push(data.length), noteLoss() {} });
    const packetOf = ({ starts, stated, stuffing }) => {
      const packet = new Uint8Array(188).fill(0xff);
      packet.set([0x47, starts ? 0x41 : 0x01, 0, (stuffing ? 0x30 : 0x10) | (counter++ & 0x0f)]);
      if (stuffing) packet.set([stuffing - 1, 0], 4);
      if (starts) packet.set([0, 0, 1, 0xe0, 0, stated ? stated + 8 : 0, 0x80, 0x80, 5, 0x21, 0, 1, 0, 1], 4);
      return packet;
    };
    return { sizes, push: (...packets) => demuxer.push(join(packets.map(packetOf))) };
  };
})();
