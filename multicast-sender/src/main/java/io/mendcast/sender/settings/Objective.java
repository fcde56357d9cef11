package io.mendcast.sender.settings;

/** Whose picture a short budget is spent on. */
public enum Objective {
  /** The most intact frames over all receivers. */
  AVERAGE,
  /** More for the receivers that have fared worst lately. */
  WORST
}
