package io.mendcast.selection.model;

/** A search that runs in short slices, so that its caller can serve packets and keep a deadline. */
public interface Planning {
  /** Does one slice. Returns false when there is no more to do. */
  boolean step();

  /** Returns the best plan so far. */
  Plan plan();

  /** Runs to the end. */
  default Plan finish() {
    boolean more = true;
    while (more) {
      more = step();
    }
    return plan();
  }

  /** Returns a search that is already over. */
  static Planning done(Plan plan) {
    return new Planning() {
      @Override
      public boolean step() {
        return false;
      }

      @Override
      public Plan plan() {
        return plan;
      }
    };
  }
}
