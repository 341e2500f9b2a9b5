"""Files and other libraries' objects in, files out."""
