package io.mendcast.input.feed;

/** Something that is so of an input just now, and does not stop its stream. */
public record InputNote(InputNote.Kind kind, String text) {
  /** What it is about. */
  public enum Kind {
    SCRAMBLED,
    ON_BACKUP,
    BACKUP_DOWN,
    BACKUP_READY
  }
}
