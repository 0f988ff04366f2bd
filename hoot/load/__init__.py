"""From files to statements: imports followed, names resolved, objects in columns."""
