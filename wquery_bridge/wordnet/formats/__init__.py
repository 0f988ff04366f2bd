"""A reader and a writer for each format. `wquery_bridge.formats` chooses among them."""
