"""Users' files as people really save them, whatever they hold: text, tables, YAML and JSON."""
