// Runs before the page's own scripts, and notes what it shows and plays. The pictures of TestStream
// show their number as 12 bars.
const bars = new OffscreenCanvas(12, 1).getContext("2d", { willReadFrequently: true });
bars.imageSmoothingEnabled = false;
const picture = () => document.querySelector(".picture canvas:not([hidden])") ?? document.querySelector("video");

const probe = {
  /** The numbers that were shown, without repeats. */
  shown: [],
  errors: [],
  webAudioSeconds: 0,
  usesCanvas: () => picture()?.tagName === "CANVAS",
  width: () => picture()?.videoWidth ?? picture()?.width,
  soundSeconds: () => probe.webAudioSeconds + (document.querySelector("audio")?.currentTime ?? 0),
  text: (selector) => document.querySelector(`${selector}:not([hidden])`)?.textContent ?? "",
};
window.probe = probe;

function look() {
  if (!probe.width()) return;
  bars.drawImage(picture(), 0, 0, 12, 1);
  const { data } = bars.getImageData(0, 0, 12, 1);
  const number = data.reduce((sum, value, i) => (i % 4 === 0 && value > 128 ? sum + 2 ** (i / 4) : sum), 0);
  if (number > 0 && number !== probe.shown.at(-1)) probe.shown.push(number);
}
document.addEventListener("painted", look);
setInterval(look, 30);
addEventListener("error", (event) => probe.errors.push(event.message));

const { start } = AudioBufferSourceNode.prototype;
AudioBufferSourceNode.prototype.start = function (at) {
  const channels = Array.from({ length: this.buffer.numberOfChannels }, (_, i) => this.buffer.getChannelData(i));
  const isAudible = channels.some((samples) => samples.some((sample) => sample > 0.02));
  if (isAudible) probe.webAudioSeconds += this.buffer.duration;
  start.call(this, at);
};

// Media Source, as on a page that is not from loopback or HTTPS.
if (location.hash === "#media-source") {
  delete window.VideoDecoder;
  delete window.AudioDecoder;
}
