// Loads parts of the page for PlayerPartsTest, and gives them a virtual clock, in seconds.
(async () => {
  for (const part of ["clock", "demuxer", "timebase"]) Object.assign(window, await import(`/${part}.js`));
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
