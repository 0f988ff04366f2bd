"""Files in and out: compression, encodings, formats, and writing that is all or nothing."""
