"""Limits on input. Each is far above what real files need.

A limit that users can meet is named here, or else is a MOST_ or MAX_ constant beside its use. Give
it a row in tools/limits.in, and `make docs` puts it in docs/limits.md.
"""

# A compressed file is refused once it has grown beyond both of these: so many bytes, and so many
# times the bytes read. Repetitive RDF grows about 40 times under gzip, and 100 times under xz.
DECOMPRESSED_ALLOWANCE = 128 * 2**20
DECOMPRESSION_RATIO = 500

# XML entities may add so many bytes to a file, plus so many times the file's own size.
ENTITY_ALLOWANCE = 8 * 2**20
ENTITY_RATIO = 20

# How deep the objects and arrays of JSON-LD may nest: in all, and where the parser, whose memory
# grows with the square of the depth, must be given them in one piece.
JSON_DEPTH = 100_000
JSON_PIECE_DEPTH = 500

# How deep the elements of RDF/XML may nest. The parser's time grows with the square of the depth.
XML_DEPTH = 50_000

# How many other files one "@context" of JSON-LD may bring in, directly or not.
CONTEXT_FILES = 100

# How deep the terms of HOOT may nest.
TERM_DEPTH = 100_000

# Sort expressions, OWL's class expressions and the algebra's expressions are walked by recursion.
EXPRESSION_DEPTH = 100
# In SPARQL, each optional part and each computed column is one more level.
BAG_DEPTH = 250
# A part of an expression of the algebra that is used twice counts twice.
EXPRESSION_PARTS = 100_000

# `a, b is-a c, d` is four links. A text may make so many more links than it has characters.
LINK_ALLOWANCE = 1_000_000

# Changing an integer's base takes quadratic time. Decimal integers are kept as they are written.
NON_DECIMAL_DIGITS = 10_000

# The digits of a cardinality: in HOOT and the Manchester syntax, and in OWL's other syntaxes.
COUNT_DIGITS = 18
OWL_COUNT_DIGITS = 9

# The relations in a property chain of OBO. The format itself has two.
OBO_CHAIN = 9

# How many normal forms of a term are listed, and how many choices are tried to find them.
NORMAL_FORMS = 256
NORMAL_FORM_CHOICES = 16 * NORMAL_FORMS

# In the open world: the alternatives in a meet of unions, and those that an object's sort takes in.
ALTERNATIVES = 4096
OBJECT_ALTERNATIVES = 64

# The positions in the automaton of a `pattern` facet, and the steps spent on whether some patterns
# have a string in common. Past those steps, HOOT takes it that they may have.
PATTERN_STATES = 20_000
PATTERN_STEPS = 300_000

# How many rows one join may give, in a query or in inference. A row takes some 30 bytes.
ROWS = 100_000_000

# The bytes of bitarrays that a taxonomy keeps for its scattered codes. Past that, the oldest goes.
CODE_BYTES = 128 * 2**20

# How much search is done unless the user says otherwise. A unit is about a second's work.
EFFORT = 30
# Search counts steps, and a unit of effort is so many: about a second's work.
STEPS_PER_EFFORT = 600_000
# The effort for the explanations of one check. If it runs out, they may have statements to spare.
EXPLANATION_EFFORT = 30
# Up to so many objects are searched one by one. More are searched on a summary.
SEARCHED_SINGLY = 400
# Search stops after so many contradictions among objects.
SEARCHED_CLASHES = 100
# `subsumes` tries so many ways to find the shared nodes of one term in another.
TERM_MAPPINGS = 256

# A rule that goes on computing new values is stopped after so many rounds that made some, or so
# many values after its first round, or at a later value of so many characters.
RULE_ROUNDS = 1000
RULE_VALUES = 1_000_000
RULE_VALUE_LENGTH = 10_000
