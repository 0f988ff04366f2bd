"""Limits on input. Each is far above what real files need, and is met with a clear error."""

# A compressed file is refused once it has grown beyond both of these: so many bytes, and so many
# times the bytes read. Repetitive RDF grows about 40 times under gzip, and 100 times under xz.
DECOMPRESSED_ALLOWANCE = 128 * 2**20
DECOMPRESSION_RATIO = 500

# XML entities may add so many bytes to a file, plus so many times the file's own size.
ENTITY_ALLOWANCE = 8 * 2**20
ENTITY_RATIO = 20

# How deep the objects and arrays of JSON-LD may nest.
JSON_DEPTH = 500

# How many other files one "@context" of JSON-LD may bring in, directly or not.
CONTEXT_FILES = 100

# How many rows one join may give, in a query or in inference. A row takes some 30 bytes.
ROWS = 100_000_000
