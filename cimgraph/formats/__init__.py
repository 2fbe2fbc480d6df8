"""Other tools' files and objects, and telling which format a text is in."""
