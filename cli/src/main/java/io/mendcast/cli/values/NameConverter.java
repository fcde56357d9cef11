package io.mendcast.cli.values;

import com.google.common.base.Utf8;
import io.mendcast.discovery.StreamName;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a stream's name, as plain text on one line. */
public final class NameConverter implements ITypeConverter<String>, Values.Canonical {
  @Override
  public String convert(String text) {
    String name = StreamName.plain(text);
    if (name.isEmpty()) {
      throw new TypeConversionException("is empty; give one like \"Room 4\"");
    }
    if (Utf8.encodedLength(name) > StreamName.MAX_BYTES) {
      throw new TypeConversionException(
          "is too long; keep it to " + StreamName.MAX_BYTES + " bytes");
    }
    return name;
  }

  @Override
  public String canonical(String text) {
    return convert(text);
  }
}
