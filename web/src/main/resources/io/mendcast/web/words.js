// What there is to say about a channel.
const RECEPTION = { good: "Good", fair: "Fair", poor: "Poor" };
const CODECS = {
  h264: "H.264", hevc: "HEVC", mpeg2video: "MPEG-2", mpeg4video: "MPEG-4", "mpeg-audio": "MPEG audio",
  ac3: "AC-3", eac3: "E-AC-3", opus: "Opus", "aac-latm": "AAC in LATM",
};

/** Why nothing plays, by the "sender" of channels.json, or by what the page has found itself. */
const SILENCES = {
  offline: ["Offline", "Mendcast does not answer. The picture comes back by itself when it does."],
  crowded: ["Offline", "No answer has come. If many pages of this receiver are open, close some of them."],
  removed: ["Removed", "This receiver does not have this channel now. It plays by itself if it comes back."],
  empty: ["No channels", "No stream is announced. The first one plays by itself."],
  "not-joined": ["Joining", "Waiting for the picture…"],
  absent: ["No signal", "No stream is coming in. The picture appears by itself when one does."],
  present: ["Idle", "The sender is there, but sends nothing new."],
  ended: ["Ended", "The stream has ended. The next one plays by itself."],
  "needs-key": ["Needs a key", "This stream needs a key. Start the receiver with --key-file and the sender's file."],
  "other-key": ["Wrong key", "The receiver has the wrong key for this stream. Give it the sender's key file."],
  "without-key": ["No key", "The receiver has a key, but this stream is sent without one, so it is not played."],
  refused: ["Refused", "A stream comes in, but the receiver cannot use it. Its log says why."],
};

const codecName = (track) => CODECS[track.codec] ?? track.codec.toUpperCase();

/** Says why the picture will never play in this browser, if that is so. */
function pictureTrouble({ video, unreadable, reception }, player) {
  if (unreadable) return "This stream is scrambled, or has no video or sound that a browser can play.";
  if (!video || !player.lacksVideoCodec) return "";
  if (video.codec === "h264" && reception === "poor") return "The video is too damaged for this browser.";
  const kind = video.codec === "h264" ? "a kind of H.264" : `${codecName(video)},`;
  return `The video is ${kind} which this browser cannot play here.`;
}

function soundTrouble({ video, audio }, player) {
  if (!audio || !player.lacksAudioCodec) return "";
  const name = player.soundName ?? codecName(audio);
  return `${video ? "The sound is" : "This stream is only sound, in"} ${name}, which this browser cannot play here.`;
}

function progress({ video, reception, score }, player) {
  if (player.paused) return "Paused";
  if (player.senderHasPaused) return "The sender has paused.";
  if (!video && player.hasSound) return "Sound only";
  if (player.hasPicture) return "";
  const blamesLoss = reception === "poor" && !score; // A comparison loses packets on purpose.
  return blamesLoss ? "Too many packets are lost for a picture." : "Waiting for the picture…";
}

/**
 * Returns a word for the header with its level, a message for the place of the picture while there
 * is none, and a note for below it. A trouble is one that VLC does not have.
 *
 * @param absence "offline", "crowded", "removed" or "empty", if the channel's entry is no longer true
 */
export function wordsFor(channel, player, absence) {
  const silence = absence ?? (channel.reception === "no-signal" ? channel.sender : null);
  const [word, reason] = SILENCES[silence] ?? [channel.score ?? RECEPTION[channel.reception], ""];
  const level = silence ?? (channel.score ? "score" : channel.reception);
  const [picture, sound] = absence ? ["", ""] : [pictureTrouble(channel, player), soundTrouble(channel, player)];

  // A screen that stands still may send nothing, which needs no sentence.
  const state = reason && !(silence === "present" && player.hasPicture) ? reason : progress(channel, player);
  const trouble = picture || (channel.video ? "" : sound);
  const covers = !player.hasPicture || Boolean(trouble) || !channel.video;
  const notes = [covers && (!trouble || !reason) ? "" : state, trouble === sound ? "" : sound];
  return {
    word,
    level,
    message: { text: trouble || (covers ? state : ""), isTrouble: Boolean(trouble) },
    note: { text: notes.filter(Boolean).join(" "), isTrouble: !trouble && Boolean(sound) },
  };
}
