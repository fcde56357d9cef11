// The card that viewers see in a pause. Mendcast keeps it and plays it itself, so it also shows when the page is gone.

/** One second, as Mendcast plays it. */
const FRAMES = 10;

/** Returns the planes of a grey picture in I420. */
function draw(width, height, fullRange) {
  const pen = new OffscreenCanvas(width, height).getContext("2d", { alpha: false, willReadFrequently: true });
  pen.fillStyle = "#202020";
  pen.fillRect(0, 0, width, height);
  pen.fillStyle = "#e0e0e0";
  pen.font = `${Math.min(width, height) / 9}px system-ui, sans-serif`;
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  pen.fillText("Paused", width / 2, height / 2);

  const { data } = pen.getImageData(0, 0, width, height);
  const planes = new Uint8Array(1.5 * width * height).fill(128);
  for (let i = 0; i < width * height; i++) {
    const green = data[4 * i + 1];
    planes[i] = fullRange ? green : 16 + (green * 219) / 255;
  }
  return planes;
}

/** Returns its chunks. It has the picture's size and colour space, so that players need not start anew. */
export async function encodeCard(config, colorSpace) {
  const { width: codedWidth, height: codedHeight } = config;
  const planes = draw(codedWidth, codedHeight, colorSpace?.fullRange);
  const chunks = [];
  // A failure makes flush() throw.
  const encoder = new VideoEncoder({ output: (chunk) => chunks.push(chunk), error: () => {} });
  encoder.configure(config);
  try {
    for (let number = 0; number < FRAMES; number++) {
      const timestamp = (1e6 * number) / FRAMES;
      const frame = new VideoFrame(planes, { format: "I420", codedWidth, codedHeight, colorSpace, timestamp });
      encoder.encode(frame, { keyFrame: number === 0 });
      frame.close();
    }
    await encoder.flush();
  } finally {
    if (encoder.state !== "closed") {
      encoder.close();
    }
  }
  if (chunks.length < 2) {
    throw new Error("the encoder has dropped its frames");
  }
  return chunks;
}
